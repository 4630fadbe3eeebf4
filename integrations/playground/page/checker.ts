// Checks the open program: for errors soon after each edit, and in full when asked. A result is
// kept with the program that it came from, and counts only while that is still the open one.
import { byId } from "./dom";
import type { Editor } from "./editor";
import { checkCommand, compileCommand, type Outcome, outcomeOf, problemsOf } from "./findings";
import { isSource, type Program, sameProgram } from "./program";
import { ReportPane } from "./report";
import { Runner } from "./runner";

const PAUSE_IN_TYPING = 300; // milliseconds

export class Checker {
  private readonly report = new ReportPane();
  private readonly judge = new Runner();
  private readonly compiler = new Runner();
  private readonly runButton = byId<HTMLButtonElement>("run");
  private readonly stopButton = byId<HTMLButtonElement>("stop");
  private program: Program = { main: "", files: {} };
  private last: { program: Program; outcome: Outcome } | null = null;
  private timer = 0;

  constructor(private readonly editor: Editor) {}

  open(program: Program): void {
    this.stop();
    this.last = null;
    this.runButton.disabled = !isSource(program.main);
    if (isSource(program.main)) this.report.showReady();
    else this.report.showData();
    this.update(program);
  }

  /** The open program now has this text. */
  update(program: Program): void {
    this.program = program;
    this.compiler.stop();
    clearTimeout(this.timer);
    const outcome = this.last && sameProgram(this.last.program, program) ? this.last.outcome : null;
    const findings = outcome && "marks" in outcome ? outcome : null;
    this.report.setStale(this.last !== null && !outcome);
    this.editor.showMarks(findings?.marks ?? []);
    if (findings) this.editor.showProblems(findings.problems);
    else if (isSource(program.main)) this.timer = window.setTimeout(() => this.compile(program), PAUSE_IN_TYPING);
  }

  private async compile(program: Program): Promise<void> {
    const answer = await this.compiler.run(compileCommand(program));
    if (answer) this.editor.showProblems(problemsOf(answer, program));
  }

  async run(): Promise<void> {
    const { program } = this;
    if (!isSource(program.main)) return;
    this.last = null;
    this.stopButton.disabled = false;
    this.report.showRunning();
    this.update(program);
    const started = performance.now();
    const answer = await this.judge.run(checkCommand(program));
    if (!answer) return;
    this.endRun();
    this.last = { program, outcome: outcomeOf(answer, program) };
    this.report.showOutcome(this.last.outcome, (performance.now() - started) / 1000);
    this.update(this.program);
  }

  stop(): void {
    if (this.stopButton.disabled) return;
    this.judge.stop();
    this.endRun();
    this.report.showStopped();
  }

  private endRun(): void {
    if (document.activeElement === this.stopButton) this.runButton.focus();
    this.stopButton.disabled = true;
  }
}
