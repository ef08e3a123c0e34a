// Starts a real VS Code (code-server) with the packaged extension installed, and opens it in Chromium.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { createRequire } from "node:module";
import * as os from "node:os";
import * as path from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));
const { chromium } = createRequire(path.join(root, "lsp/vscode/package.json"))("playwright-core");

export const hsys = path.resolve(process.env.HSYS ?? path.join(root, "target/debug/hsys"));
const codeServer = path.resolve(process.env.HSYS_CODE_SERVER ?? path.join(root, "target/code-server"));

// Only there to turn a hang into a failure.
const PATIENCE = 90_000;

const SETTINGS = {
  "hsys.path": hsys,
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Light Modern",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.reduceMotion": "on",
  "workbench.activityBar.location": "hidden",
  "editor.scrollBeyondLastLine": false,
  "chat.disableAIFeatures": true,
  "breadcrumbs.enabled": false,
  "editor.minimap.enabled": false,
  "files.autoSave": "off",
  "git.enabled": false,
  "remote.autoForwardPorts": false,
  "extensions.ignoreRecommendations": true,
  // Without this the terminal draws on a canvas, where a test cannot read it.
  "terminal.integrated.gpuAcceleration": "off",
};

export class Editor {
  home = fs.mkdtempSync(path.join(os.tmpdir(), "hsys-vscode-"));
  folder = path.join(this.home, "systems");

  async start(files) {
    fs.mkdirSync(this.folder);
    for (const [name, text] of Object.entries(files)) {
      fs.writeFileSync(path.join(this.folder, name), text);
    }
    this.configure({});
    const address = await this.startServer();
    this.browser = await chromium.launch({
      executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
      args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-background-networking"],
    });
    this.page = await this.browser.newPage({ viewport: { width: 960, height: 640 }, deviceScaleFactor: 1.5 });
    this.page.setDefaultTimeout(PATIENCE);
    await this.page.goto(`${address}?folder=${encodeURIComponent(this.folder)}`);
    await this.see(".explorer-item", Object.keys(files)[0]);
  }

  async startServer() {
    const node = path.join(codeServer, "node/bin/node");
    const env = { ...process.env, EXTENSIONS_GALLERY: "{}", XDG_DATA_HOME: this.home };
    const common = [
      path.join(codeServer, "node_modules/code-server/out/node/entry.js"),
      ...["--config", path.join(this.home, "config.yaml")],
      ...["--user-data-dir", path.join(this.home, "data")],
      ...["--extensions-dir", path.join(this.home, "extensions")],
      ...["--disable-telemetry", "--disable-update-check"],
    ];
    execFileSync(node, [...common, "--install-extension", path.join(root, "lsp/vscode/hsys.vsix")], { env });
    const serving = ["--auth", "none", "--bind-addr", "127.0.0.1:0", "--disable-workspace-trust", "--disable-proxy"];
    this.server = spawn(node, [...common, ...serving], { env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
    for await (const line of createInterface(this.server.stdout)) {
      const address = line.match(/http:\/\/127\.0\.0\.1:\d+\//);
      if (address) {
        this.server.stdout.resume();
        return address[0];
      }
    }
    throw new Error("code-server ended before it was listening");
  }

  async stop() {
    await this.browser?.close();
    if (this.server?.exitCode === null) {
      // The server leads a process group of its own, with the extension host and `hsys lsp` in it.
      process.kill(-this.server.pid, "SIGKILL");
      await once(this.server, "exit");
    }
    fs.rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  /** A browser's VS Code counts as remote, so it reads paths from the settings of the machine. */
  configure(settings) {
    for (const scope of ["User", "Machine"]) {
      const folder = path.join(this.home, "data", scope);
      fs.mkdirSync(folder, { recursive: true });
      fs.writeFileSync(path.join(folder, "settings.json"), JSON.stringify({ ...SETTINGS, ...settings }));
    }
  }

  /** Waits until an element shows the text, and returns it. */
  async see(selector, text, timeout = PATIENCE) {
    const element = this.page.locator(selector).filter({ hasText: text, visible: true }).first();
    await element.waitFor({ timeout });
    return element;
  }

  /** A menu closes when something that opens late takes the focus, so opening one may need another try. */
  async persist(openMenu) {
    const deadline = Date.now() + PATIENCE;
    for (;;) {
      try {
        return await openMenu(5_000);
      } catch (error) {
        if (Date.now() > deadline) {
          throw error;
        }
        await this.page.keyboard.press("Escape");
      }
    }
  }

  /** Types into the command palette, and accepts its first entry once that shows the given text. */
  async pick(typed, shown) {
    await this.persist(async (timeout) => {
      await this.page.keyboard.press("F1");
      await this.page.locator(".quick-input-box input").fill(typed, { timeout });
      await this.see(".quick-input-list .monaco-list-row.focused", shown, timeout);
    });
    await this.page.keyboard.press("Enter");
  }

  async command(title) {
    await this.pick(`>${title}`, title);
  }

  async open(name) {
    await this.command("File: Focus on Files Explorer");
    await (await this.see(".explorer-item", name)).dblclick();
    await this.see(".tab.active", name);
  }

  async goTo(line, column) {
    await this.pick(`:${line}:${column}`, `line ${line}`);
    await this.see(".statusbar-item", `Ln ${line}, Col ${column}`);
  }

  /** Gives the code most of the window. */
  async tidyForPicture() {
    await this.command("View: Toggle Primary Side Bar Visibility");
    const panel = await this.page.locator(".part.panel").boundingBox();
    const { mouse } = this.page;
    await mouse.move(panel.x + 300, panel.y - 1);
    await mouse.down();
    await mouse.move(panel.x + 300, panel.y + panel.height - 115, { steps: 4 });
    await mouse.up();
    await mouse.move(0, 0);
  }

  /** Saves the active file and returns what is then on the disk. */
  async save(name) {
    await this.page.keyboard.press("Control+s");
    await this.see(".tab.active:not(.dirty)", name);
    return fs.readFileSync(path.join(this.folder, name), "utf8");
  }
}
