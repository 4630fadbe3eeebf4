// The entry of the extension: joins the server, the verdicts and the report to VS Code's events.
import * as vscode from "vscode";
import { Report } from "./report";
import { Server } from "./server";
import { Verdicts } from "./verdicts";

let server: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const output = vscode.window.createOutputChannel("spc");
  const verdicts = new Verdicts();
  const report = new Report();
  server = new Server(verdicts, output);
  const restart = (): Promise<void> | undefined => server?.restart();
  context.subscriptions.push(
    output,
    verdicts,
    report,
    verdicts.onDidWithdraw((uri) => report.expireFor(uri)),
    vscode.commands.registerCommand("spc.restart", restart),
    vscode.commands.registerCommand("spc.showReport", (uri?: vscode.Uri) => report.show(uri)),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("spc") && restart()),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
  );
  void restart();
}

export function deactivate(): Promise<void> | undefined {
  return server?.stop();
}
