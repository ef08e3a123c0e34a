// "Run file": the command, and the code lens that offers it.

import * as path from "node:path";
import * as vscode from "vscode";
import { requireBinary } from "./binary";

export function registerRunFile(): vscode.Disposable {
  const scripts = ["file", "untitled"].map((scheme) => ({ language: "hsys", scheme }));
  return vscode.Disposable.from(
    vscode.commands.registerCommand("hsys.runFile", runFile),
    vscode.languages.registerCodeLensProvider(scripts, { provideCodeLenses }),
  );
}

function provideCodeLenses(document: vscode.TextDocument): vscode.CodeLens[] {
  const command = { title: "$(play) Run file", command: "hsys.runFile", arguments: [document.uri] };
  return vscode.workspace.isTrusted ? [new vscode.CodeLens(new vscode.Range(0, 0, 0, 0), command)] : [];
}

async function runFile(uri?: vscode.Uri): Promise<void> {
  const document = uri ? await vscode.workspace.openTextDocument(uri) : vscode.window.activeTextEditor?.document;
  if (document?.languageId !== "hsys" || document.uri.scheme === "vscode-notebook-cell") {
    void vscode.window.showErrorMessage("Open a .hsys file to run it.");
    return;
  }
  const binary = requireBinary();
  if (binary === undefined) {
    return;
  }
  const saved = document.isDirty || document.isUntitled ? await vscode.workspace.save(document.uri) : document.uri;
  if (saved === undefined) {
    return;
  }

  // A task starts the binary without a shell, so no character in a file's name needs quoting.
  const file = saved.fsPath;
  const execution = new vscode.ProcessExecution(binary, ["run", file], { cwd: path.dirname(file) });
  const scope = vscode.workspace.getWorkspaceFolder(saved) ?? vscode.TaskScope.Workspace;
  const task = new vscode.Task({ type: "hsys", file }, scope, `run ${path.basename(file)}`, "hsys", execution, []);
  task.presentationOptions = { clear: true, showReuseMessage: false };
  await vscode.tasks.executeTask(task);
}
