// The commands that the page gives spc, and what it reads from their output: problems and marks
// at places of the main file, from the JSON of docs/cli.md.
import type { Command } from "./command";
import type { Program } from "./program";
import type { Answer } from "./worker";

interface JsonPlace {
  path: string;
  line: number;
}
interface JsonDiagnostic extends JsonPlace {
  severity: "error" | "warning";
  column: number;
  end_line: number;
  end_column: number;
  message: string;
  notes: (JsonPlace & { message: string })[];
}
interface JsonView {
  verdict?: string;
  counterexample?: { observations: (JsonPlace & { culprit: boolean })[] };
  exploit?: { run: (JsonPlace & { lie?: boolean })[] };
  probing?: { probes: (JsonPlace & { output?: string })[] }[];
}
interface JsonResult {
  kind: string;
  line: number;
  verdict?: string;
  views: JsonView[];
}
interface JsonReport {
  files: { diagnostics: JsonDiagnostic[]; results: JsonResult[] }[];
}

/** Offsets count UTF-16 units, as the editor does. */
export interface Problem {
  from: number;
  to: number;
  severity: "error" | "warning";
  message: string;
}

/** The word is a verdict, the kind of an output, `leak` or `lie`. */
export interface Mark {
  line: number;
  word: string;
}

export interface Findings {
  problems: Problem[];
  marks: Mark[];
}

/** `output` is a run that ended well and claimed nothing. */
export type Verdict = "holds" | "fails" | "error" | "undecided" | "output";

export type Outcome = (Findings & { verdict: Verdict; html: string }) | { crash: string };

export const decode = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

/** module.c explains the variable. */
export const checkCommand = ({ main, files }: Program): Command => ({
  args: ["--format", "html", main],
  files,
  environment: { SPC_JSON_FIRST: "1" },
});

/** It compiles the program, and checks only the millionth obligation. */
export const compileCommand = ({ main, files }: Program): Command => ({
  args: ["--format", "json", "--shard", "1000000/1000000", main],
  files,
});

export const formatCommand = (text: string): Command => ({ args: ["--fmt", "-"], files: {}, input: text });

// spc's columns count characters.
function offsetOf(lines: string[], line: number, column: number): number {
  const start = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
  return start + [...(lines[line - 1] ?? "")].slice(0, column - 1).join("").length;
}

function problemOf(diagnostic: JsonDiagnostic, main: string, lines: string[]): Problem {
  const { severity, path, line, column, end_line, end_column, notes } = diagnostic;
  const where = (place: JsonPlace): string =>
    !place.line ? "" : place.path === main ? `line ${place.line}: ` : `${place.path}:${place.line}: `;
  const message = [diagnostic.message, ...notes.map((note) => where(note) + note.message)].join("\n");
  if (path === main && line)
    return { severity, message, from: offsetOf(lines, line, column), to: offsetOf(lines, end_line, end_column) };
  // One in another file goes on the line that leads there.
  const named = lines.findIndex((text) => text.includes(`"${path}"`)) + 1;
  const at = notes.find((note) => note.path === main && note.line)?.line ?? (named || 1);
  return { severity, message: where(diagnostic) + message, from: offsetOf(lines, at, 1), to: offsetOf(lines, at, Infinity) };
}

function marksOf(result: JsonResult, main: string): Mark[] {
  const view = result.verdict === "fails" ? result.views.find((each) => each.verdict === "fails") : undefined;
  const blame = (word: string, places: JsonPlace[] = []): Mark[] =>
    places.filter(({ path, line }) => path === main && line).map(({ line }) => ({ line, word }));
  return [
    { line: result.line, word: result.verdict ?? result.kind },
    ...blame("leak", view?.counterexample?.observations.filter((seen) => seen.culprit)),
    ...blame("leak", view?.probing?.flatMap(({ probes }) => probes.filter((probe) => !probe.output))),
    ...blame("lie", view?.exploit?.run.filter((step) => step.lie)),
  ];
}

export function findingsOf(json: string, { main, files }: Program): Findings {
  const report = JSON.parse(json) as JsonReport;
  const lines = (files[main] ?? "").split(/\r\n?|\n/);
  return {
    problems: report.files.flatMap((file) => file.diagnostics).map((each) => problemOf(each, main, lines)),
    marks: report.files.flatMap((file) => file.results).flatMap((each) => marksOf(each, main)),
  };
}

/** Why an answer has no whole report. */
export function failureOf(answer: Answer): string {
  return "crash" in answer ? answer.crash : decode(answer.stderr).trim() || `spc ended with status ${answer.status}.`;
}

/** Reads the answer to `compileCommand`. */
export function problemsOf(answer: Answer, program: Program): Problem[] {
  const json = "crash" in answer ? "" : decode(answer.stdout);
  if (json.endsWith("\n}\n")) return findingsOf(json, program).problems;
  return [{ from: 0, to: 0, severity: "warning", message: `Errors cannot be marked. ${failureOf(answer)}` }];
}

/** Reads the answer to `checkCommand`. */
export function outcomeOf(answer: Answer, program: Program): Outcome {
  if ("crash" in answer) return answer;
  const [json = "", html = ""] = decode(answer.stdout).split("\0");
  const verdict = (["holds", "fails", "error", "undecided"] as const)[answer.status];
  if (!verdict || !html.endsWith("</html>\n")) return { crash: failureOf(answer) };
  const findings = findingsOf(json, program);
  const isOutput = verdict === "holds" && !findings.marks.some(({ word }) => word === "holds");
  return { ...findings, html, verdict: isOutput ? "output" : verdict };
}
