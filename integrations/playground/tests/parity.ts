// parity SPC MODULE FOLDER...: the module must do as the native spc on every .sp file below the folders.
// In text and in JSON, both streams and the status must be the same bytes. The page's own command
// must give the native HTML, the marks of its listing, and the problems of the native JSON.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { type Command, type Exit, runCommand } from "../page/command";
import { checkCommand, decode, outcomeOf, problemsIn } from "../page/findings";
import { isSource } from "../page/program";

const [spc = "", wasm = "", ...folders] = process.argv.slice(2);
const module = new WebAssembly.Module(readFileSync(wasm));
const milliseconds = { native: 0, module: 0 };

const filesBelow = (folder: string): string[] =>
  readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((path) => statSync(join(folder, path)).isFile()).sort();

// Some cases read netlists from outside their folder.
function filesOutside(folder: string, source: string): string[] {
  const named = [...readFileSync(join(folder, source), "utf8").matchAll(/"(\.\.\/[^"\n]*)"/g)];
  return named.map(([, path = ""]) => join(dirname(source), path)).filter((path) => existsSync(join(folder, path)));
}

async function timed(side: keyof typeof milliseconds, run: () => Exit | Promise<Exit>): Promise<Exit> {
  const started = performance.now();
  const exit = await run();
  milliseconds[side] += performance.now() - started;
  return exit;
}

function runNatively(cwd: string, args: string[]): Exit {
  const { status, signal, error, stdout, stderr } = spawnSync(resolve(spc), args, { cwd, maxBuffer: 2 ** 30 });
  if (status === null) throw error ?? new Error(`${spc} was ended by ${signal}`);
  return { status, stdout, stderr };
}

// Latin-1 keeps every byte. A slow run has lines of progress, which the module has no thread to print.
const comparable = ({ status, stdout, stderr }: Exit): object => ({
  status,
  stdout: Buffer.from(stdout).toString("latin1"),
  stderr: Buffer.from(stderr).toString("latin1").replace(/^spc: .*: \d+ s,.* MiB\n/gm, ""),
});

function listedMarks(html: string): Set<string> {
  const rows = [...html.matchAll(/^<tr id="f1-(\d+)".*/gm)];
  return new Set(rows.flatMap(([row, line]) => [...row.matchAll(/class="badge (\w+)"/g)].map(([, word]) => `${line} ${word}`)));
}

async function compare(folder: string, path: string, files: Command["files"]): Promise<void> {
  const runBoth = async (command: Command): Promise<[Exit, Exit]> => [
    await timed("module", () => runCommand(module, { ...command, files })),
    await timed("native", () => runNatively(folder, command.args)),
  ];
  const text = await runBoth({ args: [path], files });
  assert.deepEqual(comparable(text[0]), comparable(text[1]));
  const json = await runBoth({ args: ["--format", "json", path], files });
  assert.deepEqual(comparable(json[0]), comparable(json[1]));

  const program = { main: path, files: { [path]: readFileSync(join(folder, path), "utf8") } };
  const [parts, html] = await runBoth(checkCommand(program));
  assert.deepEqual(comparable({ ...parts, stdout: parts.stdout.subarray(parts.stdout.lastIndexOf(0) + 1) }), comparable(html));
  const outcome = outcomeOf(parts, program);
  assert.ok("marks" in outcome);
  assert.deepEqual(outcome.problems, problemsIn(decode(json[1].stdout), program));
  assert.deepEqual(new Set(outcome.marks.map(({ line, word }) => `${line} ${word}`)), listedMarks(decode(html.stdout)));
}

async function compareFolder(folder: string): Promise<boolean> {
  const inside = filesBelow(folder);
  const sources = inside.filter(isSource);
  const paths = [...inside, ...sources.flatMap((source) => filesOutside(folder, source))];
  const files = Object.fromEntries(paths.map((path) => [path, readFileSync(join(folder, path))]));
  let same = 0;
  for (const path of sources)
    await compare(folder, path, files).then(
      () => same++,
      (error: unknown) => console.error(`${join(folder, path)} differs: ${error}`),
    );
  console.log(`${folder}: the module does as the native build on ${same} of ${sources.length} files`);
  return same > 0 && same === sources.length;
}

async function main(): Promise<void> {
  let passed = folders.length > 0;
  for (const folder of folders) passed = (await compareFolder(folder)) && passed;
  console.log(`native: ${(milliseconds.native / 1000).toFixed(1)} s; module: ${(milliseconds.module / 1000).toFixed(1)} s`);
  process.exitCode = passed ? 0 : 1;
}

process.exitCode = 1; // in case a run never answers
void main();
