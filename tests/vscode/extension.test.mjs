// The packaged extension in a real VS Code. With HSYS_SCREENSHOT=FILE this also takes the README's picture.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";
import { after, before, test } from "node:test";
import { Editor, hsys } from "./editor.mjs";

const SCRIPT = `# The cyclic n-roots problem
system cyclic(n) {
  vars x[0..n-1]
  for k in 1..n-1 {
    sum(prod(x[(i + j) % n] for j in 0..k-1) for i in 0..n-1) = 0
  }
  prod(x[i] for i in 0..n-1) = 1
}
solve(cyclic(5))

system curves {
  vars x, y
  x^3*y + x*y^2 + 1 = 0
}
`;
const cell = (source) => ({ cell_type: "code", metadata: {}, execution_count: null, outputs: [], source });
const NOTEBOOK = {
  nbformat: 4,
  nbformat_minor: 4,
  metadata: { language_info: { name: "hsys" } },
  cells: [cell("system circle { vars x, y; x^2 + y^2 = 1 }"), cell("witness(circle)\nwitness(square)")],
};
const ODD_NAME = "it's $HOME; two roots.hsys";

const editor = new Editor();
before(() =>
  editor.start({
    "cyclic.hsys": SCRIPT,
    "untidy.hsys": "system f{vars x,y\nx^2+y^2=1}\n",
    "cells.ipynb": JSON.stringify(NOTEBOOK),
    [ODD_NAME]: "system f { vars x; x^2 = 4 }\nassert len(solve(f)) == 2\n6 * 12345\n",
  }),
);
after(() => editor.stop());

test("a typed fault shows in Problems, and the quick fix mends it", async () => {
  const { keyboard } = editor.page;
  await editor.open("cyclic.hsys");
  await editor.see(".view-line", /mixed\svolume\s70/);
  await editor.command("View: Focus Problems");
  await editor.see(".markers-panel", "No problems");
  if (process.env.HSYS_SCREENSHOT) {
    await editor.tidyForPicture();
  }

  await editor.command("View: Focus Active Editor Group");
  await editor.goTo(14, 1);
  await keyboard.press("Control+Shift+Enter");
  await keyboard.type("x^4 + 2xy = 3", { delay: 20 });
  await editor.see(".view-line", /2xy\s=\s3/);
  await editor.see(".markers-panel .monaco-list-row", "`xy` is not declared");
  await editor.goTo(14, 11);
  await editor.see(".view-line", /mixed\svolume\s70/);
  await editor.persist(async (timeout) => {
    await keyboard.press("Control+.");
    await editor.see(".action-widget .monaco-list-row.focused", "x*y", timeout);
  });
  if (process.env.HSYS_SCREENSHOT) {
    await editor.page.screenshot({ path: process.env.HSYS_SCREENSHOT });
  }
  await keyboard.press("Enter");

  await editor.see(".markers-panel", "No problems");
  assert.equal(await editor.save("cyclic.hsys"), SCRIPT.replace(/}\n$/, "  x^4 + 2x*y = 3\n}\n"));
});

test("a document is formatted, and a line commented out", async () => {
  await editor.open("untidy.hsys");
  await editor.see(".view-line", /degree\s2/);
  await editor.command("Format Document");
  await editor.see(".view-line", /vars\sx,\sy/);
  await editor.goTo(3, 3);
  await editor.page.keyboard.press("Control+/");
  assert.equal(await editor.save("untidy.hsys"), "system f {\n  vars x, y\n  # x^2 + y^2 = 1\n}\n");
});

test("a notebook cell sees the names of the cell before it", async () => {
  await editor.open("cells.ipynb");
  await editor.command("View: Focus Problems");
  await editor.see(".markers-panel .monaco-list-row", "`square`");
  assert.doesNotMatch(await editor.page.locator(".markers-panel").innerText(), /`circle` is not/);
});

test("the code lens runs the file, whatever its name", async () => {
  await editor.open(ODD_NAME);
  await (await editor.see(".codelens-decoration a", "Run file")).click();
  await editor.see(".xterm-rows", "74070");
});

test("a missing binary is explained, and the server returns with the right path", async () => {
  await editor.open("cyclic.hsys");
  editor.configure({ "hsys.path": "~/nowhere/hsys" });
  await editor.see(".notification-list-item", /hsys\.path is "~\/nowhere\/hsys".*cargo install/);
  await editor.page
    .locator(".view-line")
    .filter({ hasText: /degree/ })
    .first()
    .waitFor({ state: "detached" });
  editor.configure({});
  await editor.see(".view-line", /mixed\svolume\s70/);
});

test("a surface in a notebook's output turns", async () => {
  const input = 'system f { vars x, y, z; x^2 + y^2 = z^2 }\nplot(decompose(f), cells = 16, file = "cone.html")';
  execFileSync(hsys, ["run", "-"], { cwd: editor.home, input });
  const page = fs.readFileSync(path.join(editor.home, "cone.html"), "utf8");
  const output = { output_type: "display_data", metadata: {}, data: { "text/html": page.slice(page.indexOf("<div")) } };
  const cells = [{ ...cell(""), outputs: [output] }];
  fs.writeFileSync(path.join(editor.folder, "cone.ipynb"), JSON.stringify({ ...NOTEBOOK, cells }));
  await editor.open("cone.ipynb");
  const canvas = editor.page.frameLocator("iframe.webview").last().frameLocator("#active-frame").locator("canvas");
  const first = await canvas.evaluate((canvas) => canvas.toDataURL());
  await canvas.press("ArrowLeft");
  const turned = await canvas.evaluate((canvas) => new Promise(requestAnimationFrame).then(() => canvas.toDataURL()));
  assert.notEqual(turned, first);
});
