// Shows the HTML report of a buffer beside it, in one panel that runs no script and loads nothing.
// The report is of one moment, so any later edit, or a change to what it read, marks it as out of date.
import { realpath } from "node:fs/promises";
import { basename, dirname } from "node:path";
import * as vscode from "vscode";
import { withNotice, withoutLinks } from "./markup";
import { htmlReport, type Page } from "./program";
import { complain, configuredProgram } from "./settings";
import { isServed } from "./verdicts";

const OUT_OF_DATE = "This report may be out of date. Run “spc: Show Report” again.";
const AS_SAVED = "Other .sp files have unsaved changes. Imports were read as they are saved.";

async function reportOn(document: vscode.TextDocument, signal: AbortSignal): Promise<Page> {
  const program = configuredProgram();
  const input = document.getText();
  if (document.uri.scheme !== "file")
    return htmlReport(program, "-", { input, cwd: vscode.workspace.workspaceFolders?.[0]?.uri.fsPath, signal });
  // Imports are relative to the file once links are followed, and for standard input to the folder.
  const path = await realpath(document.uri.fsPath);
  const cwd = dirname(path);
  return document.isDirty ? htmlReport(program, "-", { input, cwd, signal }) : htmlReport(program, basename(path), { cwd, signal });
}

/** The settings are out of sight, and a `-D` among them changes what is claimed. */
function noticesOfSettings({ args, unused }: Page): string[] {
  const given = args.length ? [`Checked with ${args.join(" ")}.`] : [];
  return [...given, ...unused.map((name) => `There is no constant for -D ${name}.`)];
}

function hasUnsavedNeighbours(document: vscode.TextDocument): boolean {
  return vscode.workspace.textDocuments.some((other) => other !== document && isServed(other) && !other.isUntitled && other.isDirty);
}

export class Report implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private run: AbortController | undefined;
  /** What the panel shows, until it is out of date. */
  private fresh: string | undefined;
  private subject: string | undefined;
  private edits = 0;
  private readonly listeners = [
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (isServed(document) && contentChanges.length) this.expire();
    }),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("spc") && this.expire()),
  ];

  /** The editor's button gives its document; the palette and the status bar mean the active one. */
  async show(uri?: vscode.Uri): Promise<void> {
    const document = uri ? await vscode.workspace.openTextDocument(uri) : vscode.window.activeTextEditor?.document;
    if (document?.languageId !== "sp") return void vscode.window.showInformationMessage("Open a .sp file first.");
    this.run?.abort();
    this.expire();
    this.subject = document.uri.toString();
    const run = (this.run = new AbortController());
    const title = `spc: checking ${withoutLinks(basename(document.fileName))}`;
    await vscode.window.withProgress({ location: vscode.ProgressLocation.Notification, title, cancellable: true }, (_, token) => {
      token.onCancellationRequested(() => run.abort());
      return this.check(document, run.signal).catch((error: unknown) => void (run.signal.aborted || complain(error)));
    });
  }

  expireFor(uri: string): void {
    if (uri === this.subject) this.expire();
  }

  dispose(): void {
    this.run?.abort();
    this.panel?.dispose();
    vscode.Disposable.from(...this.listeners).dispose();
  }

  private async check(document: vscode.TextDocument, signal: AbortSignal): Promise<void> {
    const edits = this.edits;
    const isPartial = hasUnsavedNeighbours(document);
    const page = await reportOn(document, signal);
    if (signal.aborted) return;
    const panel = this.openPanel(`Report: ${basename(document.fileName)}`);
    const notices = [...noticesOfSettings(page), ...(isPartial ? [AS_SAVED] : [])];
    this.fresh = page.html;
    panel.webview.html = notices.length ? withNotice(page.html, notices.join(" ")) : page.html;
    if (edits !== this.edits) this.expire();
  }

  private openPanel(title: string): vscode.WebviewPanel {
    if (!this.panel) {
      const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
      const options = { enableScripts: false, enableFindWidget: true, localResourceRoots: [] };
      this.panel = vscode.window.createWebviewPanel("spc.report", title, place, options);
      this.panel.onDidDispose(() => (this.panel = undefined));
    }
    this.panel.title = title;
    this.panel.reveal(undefined, true);
    return this.panel;
  }

  private expire(): void {
    this.edits++;
    if (this.panel && this.fresh) this.panel.webview.html = withNotice(this.fresh, OUT_OF_DATE);
    this.fresh = undefined;
  }
}
