// Starts `hsys lsp`, which knows everything about the language, and starts it again when its path changes.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { requireBinary } from "./binary";
import { registerRunFile } from "./run";

let client: LanguageClient | undefined;

// Restarts wait for each other, or two quick changes of the setting would leave two servers running.
let restarts: Promise<void> = Promise.resolve();

export function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("hsys");
  const restart = (): Promise<void> => {
    restarts = restarts.then(stopServer).then(() => startServer(log));
    return restarts;
  };
  context.subscriptions.push(
    log,
    registerRunFile(),
    vscode.commands.registerCommand("hsys.restartServer", restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("hsys.path") && restart()),
  );
  return restart();
}

export function deactivate(): Promise<void> {
  return restarts.then(stopServer);
}

async function startServer(outputChannel: vscode.OutputChannel): Promise<void> {
  const command = requireBinary();
  if (command === undefined) {
    return;
  }
  const options = { documentSelector: [{ language: "hsys" }], outputChannel };
  client = new LanguageClient("hsys", "hsys", { command, args: ["lsp"] }, options);
  await client.start().catch((error: unknown) => {
    void vscode.window.showErrorMessage(`"${command} lsp" did not start (${error}). Is hsys.path the hsys binary?`);
  });
}

async function stopServer(): Promise<void> {
  const running = client;
  client = undefined;
  // A client whose server has already died refuses to stop, and that is no reason not to start another.
  await running?.dispose().catch(() => undefined);
}
