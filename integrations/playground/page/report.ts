// The pane of the report: one line on where things stand, and spc's page in a frame that may do nothing.
import { byId, make } from "./dom";
import type { Outcome, Problem, Verdict } from "./findings";

const SUMMARIES: Record<Verdict, string> = {
  holds: "Every claim holds.",
  fails: "A claim fails.",
  error: "The program has an error.",
  undecided: "Not everything could be decided.",
  output: "The program ran. It claims nothing.",
};

// A warning may be that a claim does not mean what it seems to, so it stands beside the verdict.
function summaryOf(verdict: Verdict, problems: Problem[]): string {
  const count = problems.filter(({ severity }) => severity === "warning").length;
  if (!count) return SUMMARIES[verdict];
  return `${SUMMARIES[verdict]} Read the ${count > 1 ? `${count} warnings` : "warning"}.`;
}

export class ReportPane {
  private readonly pane = byId("report");
  private readonly body = byId("report-body");
  private standing: [word: string, words: string] = ["", ""]; // what is said while the text is the same

  private say(word: string, words: string): void {
    if (this.pane.dataset.state === word && byId("summary").textContent === words) return;
    this.pane.dataset.state = word;
    Object.assign(byId("verdict"), { className: `badge ${word}`, textContent: word });
    byId("summary").textContent = words;
  }

  private show(word: string, words: string, content: Node | string): void {
    this.standing = [word, words];
    this.say(word, words);
    this.body.replaceChildren(typeof content === "string" ? make("p", { className: "note" }, content) : content);
  }

  showReady(): void {
    this.show("ready", "Not checked yet.", "Press Run, or Ctrl+Enter, to check the program.");
  }

  showData(): void {
    this.show("data", "This is not a program.", "A program in the same group of the menu can read this file by its name.");
  }

  showRunning(): void {
    this.show("running", "Checking…", "");
  }

  showStopped(): void {
    this.show("undecided", "Stopped.", "The run was stopped, so nothing has been decided.");
  }

  showOutcome(outcome: Outcome, seconds: number): void {
    if ("crash" in outcome) return this.show("undecided", "spc could not finish.", `${outcome.crash}\nNothing has been decided.`);
    const frame = make("iframe", { title: "Report" });
    frame.setAttribute("sandbox", "");
    // Without a base, its links to its own lines would lead to this page.
    frame.srcdoc = outcome.html.replace("<head>", '<head><base href="about:srcdoc">');
    const time = seconds.toFixed(seconds < 1 ? 2 : 1);
    this.show(outcome.verdict, `${summaryOf(outcome.verdict, outcome.problems)} (${time} s)`, frame);
  }

  setStale(isStale: boolean): void {
    if (isStale) this.say("stale", "The program has changed. Run it again.");
    else this.say(...this.standing);
  }
}
