// Finds the hsys binary, and tells the user what to do when there is none.

import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

/** The binary's absolute path. When it is missing, the user has been told. */
export function requireBinary(): string | undefined {
  const setting = vscode.workspace.getConfiguration("hsys").get<string>("path")?.trim() || "hsys";
  const binary = candidates(setting).find(isProgram);
  if (binary === undefined) {
    void explainMissing(setting);
  }
  return binary;
}

function candidates(setting: string): string[] {
  const suffixes = process.platform === "win32" ? ["", ".exe"] : [""];
  return places(setting).flatMap((place) => suffixes.map((suffix) => place + suffix));
}

function places(setting: string): string[] {
  if (path.basename(setting) === setting) {
    // An editor started from the desktop often lacks the PATH entry that rustup gives to shells.
    const cargo = path.join(process.env.CARGO_HOME ?? path.join(os.homedir(), ".cargo"), "bin");
    const folders = [...(process.env.PATH ?? "").split(path.delimiter), cargo];
    return folders.filter((folder) => path.isAbsolute(folder)).map((folder) => path.join(folder, setting));
  }
  const home = os.homedir();
  const workspace = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? home;
  const expanded = setting.replace(/^~(?=[\\/])/, () => home).replace(/^\$\{workspaceFolder\}/, () => workspace);
  return [path.resolve(workspace, expanded)];
}

function isProgram(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

async function explainMissing(setting: string): Promise<void> {
  const cause =
    path.basename(setting) === setting
      ? `"${setting}" is not on PATH`
      : `hsys.path is "${setting}", and there is no program there`;
  const choice = await vscode.window.showErrorMessage(
    `The hsys binary was not found: ${cause}. Run "cargo install --path ." in the hsys checkout, or set hsys.path.`,
    "Open settings",
    "Try again",
  );
  if (choice === "Open settings") {
    await vscode.commands.executeCommand("workbench.action.openSettings", "hsys.path");
  } else if (choice === "Try again") {
    await vscode.commands.executeCommand("hsys.restartServer");
  }
}
