// Reads the settings, and tells the user when they name nothing that works.
import * as vscode from "vscode";
import { withoutLinks } from "./markup";
import { type Program, programFrom } from "./program";

// Until a workspace is trusted VS Code ignores its values for these, as the manifest asks.
export function configuredProgram(): Program {
  const settings = vscode.workspace.getConfiguration("spc");
  return programFrom(settings.get("path"), settings.get("arguments"), {
    folder: vscode.workspace.workspaceFolders?.[0]?.uri.fsPath,
    trusted: vscode.workspace.isTrusted,
  });
}

export async function complain(error: unknown): Promise<void> {
  const message = error instanceof Error ? error.message : String(error);
  if (await vscode.window.showErrorMessage(withoutLinks(message), "Open Settings"))
    await vscode.commands.executeCommand("workbench.action.openSettings", "@ext:spc.spc");
}
