// Draws the server's verdicts at the ends of their lines, and sums them up in the status bar.
import * as vscode from "vscode";
import { type Batch, type Kind, Ledger, type Verdict } from "./ledger";
import { codeBlock } from "./markup";
import { type Status, statusOf } from "./status";

const LOOKS: Record<Kind, { sign: string; colour: string }> = {
  holds: { sign: "✓", colour: "spc.holds" },
  fails: { sign: "✗", colour: "editorError.foreground" },
  error: { sign: "✗", colour: "editorError.foreground" },
  undecided: { sign: "?", colour: "editorWarning.foreground" },
  value: { sign: "→", colour: "editorCodeLens.foreground" },
};
const LONGEST_SUMMARY = 80;
const STOPPED: Status = { text: "$(circle-slash) spc: not running", alarm: "warning" };

export const SCHEMES = ["file", "untitled"];

export function isServed(document: vscode.TextDocument): boolean {
  return document.languageId === "sp" && SCHEMES.includes(document.uri.scheme);
}

function decoration(document: vscode.TextDocument, { range, verdict, summary, message }: Verdict): vscode.DecorationOptions {
  const { end } = document.lineAt(Math.min(range.end.line, document.lineCount - 1)).range;
  const { sign, colour } = LOOKS[verdict];
  const characters = [...summary.replace(/\s+/g, " ")];
  const brief = characters.slice(0, LONGEST_SUMMARY).join("") + (characters.length > LONGEST_SUMMARY ? "…" : "");
  return {
    range: new vscode.Range(end, end),
    hoverMessage: new vscode.MarkdownString(codeBlock(message)),
    renderOptions: { after: { contentText: `${sign} ${brief}`, color: new vscode.ThemeColor(colour) } },
  };
}

export class Verdicts implements vscode.Disposable {
  private readonly ledger = new Ledger();
  private readonly withdrawals = new vscode.EventEmitter<string>();
  /** Gives the URI of a document whose verdicts no longer stand, though its own text is the same. */
  readonly onDidWithdraw = this.withdrawals.event;
  private readonly style = vscode.window.createTextEditorDecorationType({ after: { margin: "0 0 0 2em" } });
  private readonly bar = vscode.window.createStatusBarItem("spc.verdicts", vscode.StatusBarAlignment.Left);
  private readonly listeners = [
    vscode.workspace.onDidChangeTextDocument(({ document }) => isServed(document) && this.draw()),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => this.ledger.forget(uri.toString())),
    // This is also how a change of language is told.
    vscode.workspace.onDidOpenTextDocument(({ uri }) => {
      this.ledger.forget(uri.toString());
      this.draw();
    }),
    vscode.window.onDidChangeVisibleTextEditors(() => this.draw()),
    vscode.window.onDidChangeActiveTextEditor(() => this.drawStatus()),
    vscode.languages.onDidChangeDiagnostics(() => this.drawStatus()),
  ];
  private running = true;

  constructor() {
    this.bar.name = "spc";
  }

  take(batch: Batch): void {
    const uri = vscode.Uri.parse(batch.uri).toString();
    if (this.ledger.take({ ...batch, uri })) this.withdrawals.fire(uri);
    this.draw();
  }

  /** Forgets all that a server has said, when it stops or another starts. */
  reset(running: boolean): void {
    this.running = running;
    this.ledger.clear();
    this.draw();
  }

  dispose(): void {
    vscode.Disposable.from(this.style, this.bar, this.withdrawals, ...this.listeners).dispose();
  }

  private current(document: vscode.TextDocument): Batch | undefined {
    return isServed(document) ? this.ledger.at(document.uri.toString(), document.version) : undefined;
  }

  private draw(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const verdicts = this.current(editor.document)?.verdicts ?? [];
      editor.setDecorations(this.style, verdicts.map((verdict) => decoration(editor.document, verdict)));
    }
    this.drawStatus();
  }

  private statusFor(document: vscode.TextDocument): Status {
    const batch = this.current(document);
    const diagnostics = vscode.languages.getDiagnostics(document.uri);
    return statusOf({
      checking: batch?.checking ?? true,
      kinds: batch?.verdicts.map(({ verdict }) => verdict) ?? [],
      hasErrors: diagnostics.some(({ source, severity }) => source === "spc" && severity === vscode.DiagnosticSeverity.Error),
    });
  }

  private drawStatus(): void {
    const document = vscode.window.activeTextEditor?.document;
    if (!document || !isServed(document)) return this.bar.hide();
    const { text, alarm } = this.running ? this.statusFor(document) : STOPPED;
    this.bar.text = text;
    this.bar.backgroundColor = alarm && new vscode.ThemeColor(`statusBarItem.${alarm}Background`);
    this.bar.command = this.running ? "spc.showReport" : "spc.restart";
    this.bar.tooltip = this.running ? "Show the report" : "Restart the server";
    this.bar.show();
  }
}
