// The commands that the page gives spc, and what it reads from their output: problems, from the
// JSON of docs/cli.md, and marks, from the rows that module.c adds.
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
interface JsonReport {
  files: { diagnostics: JsonDiagnostic[] }[];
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

/** `output` is a run that ended well and claimed nothing. */
export type Verdict = "holds" | "fails" | "error" | "undecided" | "output";

export type Outcome = { verdict: Verdict; html: string; problems: Problem[]; marks: Mark[] } | { crash: string };

export const decode = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

/** module.c explains the variable. */
export const checkCommand = ({ main, files }: Program): Command => ({
  args: ["--format", "html", main],
  files,
  environment: { SPC_PLAYGROUND: "1" },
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

export function problemsIn(json: string, { main, files }: Program): Problem[] {
  const report = JSON.parse(json) as JsonReport;
  const lines = (files[main] ?? "").split(/\r\n?|\n/);
  return report.files.flatMap((file) => file.diagnostics).map((each) => problemOf(each, main, lines));
}

const marksIn = (rows: string): Mark[] =>
  Array.from(rows.matchAll(/^(\d+) (\w+)$/gm), ([, line, word = ""]) => ({ line: Number(line), word }));

/** Why an answer has no whole report. */
export function failureOf(answer: Answer): string {
  return "crash" in answer ? answer.crash : decode(answer.stderr).trim() || `spc ended with status ${answer.status}.`;
}

/** Reads the answer to `compileCommand`. */
export function problemsOf(answer: Answer, program: Program): Problem[] {
  const json = "crash" in answer ? "" : decode(answer.stdout);
  if (json.endsWith("\n}\n")) return problemsIn(json, program);
  return [{ from: 0, to: 0, severity: "warning", message: `Errors cannot be marked. ${failureOf(answer)}` }];
}

/** Reads the answer to `checkCommand`. */
export function outcomeOf(answer: Answer, program: Program): Outcome {
  if ("crash" in answer) return answer;
  const [json = "", rows = "", html = ""] = decode(answer.stdout).split("\0");
  const verdict = (["holds", "fails", "error", "undecided"] as const)[answer.status];
  if (!verdict || !html.endsWith("</html>\n")) return { crash: failureOf(answer) };
  const marks = marksIn(rows);
  const isOutput = verdict === "holds" && !marks.some(({ word }) => word === "holds");
  return { html, marks, problems: problemsIn(json, program), verdict: isOutput ? "output" : verdict };
}
