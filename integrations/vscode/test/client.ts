// Tests of the extension's parts that need no VS Code. They run the spc on the PATH, in an empty folder.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { resolve } from "node:path";
import { test } from "node:test";
import language from "../language.json";
import snippets from "../snippets.json";
import { type Batch, type Kind, Ledger } from "../src/ledger";
import { codeBlock, withNotice, withoutLinks } from "../src/markup";
import { htmlReport, type Program, programFrom, tryServer } from "../src/program";
import { statusOf } from "../src/status";

const spc: Program = { path: "spc", args: [] };

function script(name: string, body: string): Program {
  writeFileSync(name, `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  return { path: resolve(name), args: [] };
}

test("the settings name a program, but none of a workspace that is not trusted", () => {
  const located = (path: unknown, trusted: boolean) => programFrom(path, [], { folder: "/project", trusted }).path;
  assert.equal(located("/opt/spc", false), "/opt/spc");
  assert.equal(located("~/bin/spc", false), `${homedir()}/bin/spc`);
  for (const path of ["build/spc", "./build/spc", "${workspaceFolder}/build/spc"]) {
    assert.equal(located(path, true), "/project/build/spc");
    assert.throws(() => located(path, false), /not trusted/);
  }
  assert.throws(() => located(3, true), /spc.path must be a string/);
  assert.throws(() => programFrom("a/b", [], { folder: undefined, trusted: true }), /no folder is open/);
  for (const args of ["-j 2", ["-j", 2]])
    assert.throws(() => programFrom("spc", args, { folder: undefined, trusted: true }), /list of strings/);
});

test("a name is looked for only in the absolute folders of the PATH", (context) => {
  const located = (name: string) => programFrom(name, [], { folder: resolve("."), trusted: false }).path;
  const usual = process.env.PATH;
  context.after(() => (process.env.PATH = usual));
  const installed = located("");
  script("spc", "exit");
  script("only-here", "exit");
  process.env.PATH = `.::${usual}`;
  assert.equal(located("spc"), installed);
  assert.throws(() => located("only-here"), /Cannot find 'only-here'/);
  process.env.PATH = resolve(".");
  assert.equal(located("spc"), resolve("spc"));
});

test("each reason why the server cannot start has its message", async () => {
  const old = `[ "$1" = --version ] && echo spc 0.2.0 || { echo "spc: error: unknown option '$1'" >&2; exit 2; }`;
  await assert.rejects(tryServer({ path: resolve("missing"), args: [] }), /Cannot find '.*missing'/);
  await assert.rejects(tryServer({ path: resolve("."), args: [] }), /Cannot run/);
  await assert.rejects(tryServer(script("other", "echo Supercat")), /is not the checker spc/);
  await assert.rejects(tryServer(script("old", old)), /is spc 0.2.0, which is too old/);
  await assert.rejects(tryServer({ ...spc, args: ["--timeout", "soon"] }), /spc.arguments is wrong.*--timeout/);
  await tryServer({ ...spc, args: ["--timeout", "60"] });
});

test("a report is whole, or it is an error", async () => {
  writeFileSync("-part.sp", "const N = 1; check N = 1;");
  assert.match((await htmlReport(spc, "-part.sp", {})).html, /<title>spc: 1 hold, 0 fail/);
  const input = 'import "-part.sp"; check N = 1;';
  const { html, args, unused } = await htmlReport({ ...spc, args: ["-D", "M=1", "-D", "N=2", "-DK=3", "-j", "1"] }, "-", { input });
  assert.match(html, /<title>spc: 0 hold, 1 fail, 0 undecided</);
  assert.deepEqual({ args, unused }, { args: ["-D", "N=2", "-j", "1"], unused: ["M", "K"] });
  await assert.rejects(htmlReport(script("cut", "echo '<html>'"), "-", { input }), /gave no report/);
  await assert.rejects(htmlReport(script("crash", "echo '</html>'; kill -9 $$"), "-", { input }), /ended by SIGKILL/);
});

test("text stays text", () => {
  assert.match(withNotice("<body>rest", "<b>$& </p>"), /^<body><p [^>]*>&#60;b&#62;\$&#38; &#60;\/p&#62;<\/p>rest$/);
  assert.equal(codeBlock("a"), "```text\na\n```");
  assert.equal(codeBlock("```\n# a"), "````text\n```\n# a\n````");
  assert.equal(withoutLinks("[a](b)"), "[a] (b)");
});

function batch(version: number, checking: boolean, holds: number): Batch {
  const start = { line: 0, character: 0 };
  const verdict = { range: { start, end: start }, verdict: "holds" as const, summary: "", message: "" };
  return { uri: "a", version, checking, verdicts: Array.from({ length: holds }, () => verdict) };
}

test("a verdict is given only for the text that it is about", () => {
  const ledger = new Ledger();
  ledger.take(batch(1, false, 1));
  assert.deepEqual([ledger.at("a", 1), ledger.at("a", 2), ledger.at("b", 1)], [batch(1, false, 1), undefined, undefined]);
  ledger.forget("a");
  assert.equal(ledger.at("a", 1), undefined);
});

test("a check that starts again is told from one that goes on", () => {
  const ledger = new Ledger();
  const take = (next: Batch) => ledger.take(next);
  assert.deepEqual([batch(1, true, 0), batch(1, true, 1), batch(1, false, 1)].map(take), [false, false, false]);
  assert.deepEqual([batch(1, true, 0), batch(1, true, 1), batch(1, true, 0)].map(take), [true, false, true]);
  assert.deepEqual([batch(1, false, 1), batch(2, true, 0)].map(take), [false, false]);
});

test("only a finished check in which all holds gets the tick", () => {
  const text = (kinds: Kind[], hasErrors = false, checking = false) => statusOf({ kinds, hasErrors, checking }).text;
  assert.equal(text(["holds", "holds", "value"]), "$(pass) spc: 2 hold, 0 fail, 0 undecided");
  assert.equal(text(["holds", "fails"], true), "$(error) spc: 1 hold, 1 fail, 0 undecided");
  assert.equal(text(["holds", "undecided"]), "$(warning) spc: 1 hold, 0 fail, 1 undecided");
  assert.equal(text(["holds", "error"]), "$(error) spc: errors");
  assert.equal(text(["holds"], true), "$(error) spc: errors");
  assert.equal(text(["holds"], false, true), "$(sync~spin) spc: checking");
  assert.equal(text(["value"]), "spc: no claims");
  assert.equal(text([]), "spc: no claims");
});

function withDefaults(body: string | string[]): string {
  const defaults = new Map<string, string>();
  return [body].flat().join("\n").replace(/\$\{(\d):([^}]*)\}|\$(\d)/g, (_, stop?: string, text = "", again = "") => {
    if (stop) defaults.set(stop, text);
    return defaults.get(stop ?? again) ?? "";
  });
}

test("each snippet is valid with its defaults", () => {
  const declared = "agent A; hid x: bool; proc Spec { skip } proc Impl { skip } proc Step { x := not x }";
  for (const [name, snippet] of Object.entries(snippets)) {
    const text = withDefaults(snippet.body);
    const items = /^(if|for|while|trusted) /.test(text) ? `run { ${text} };` : text;
    const input = "isFileTemplate" in snippet ? text : `${declared}\n${items}\nrun skip;`;
    const { status, stderr } = spawnSync("spc", ["-"], { input, encoding: "utf8" });
    assert.equal(status, 0, `${name}: ${stderr}`);
  }
});

test("the rules of indentation give a file its own", () => {
  const increase = new RegExp(language.indentationRules.increaseIndentPattern);
  const decrease = new RegExp(language.indentationRules.decreaseIndentPattern);
  const lines = `proc P { // opens
  for i in T do
    if a then
      first := undo // then
    elif b then
      <<
        odd := 1
      >>
    else
      if c then skip else skip fi
    fi
  od;
  skip
}`.split("\n");
  let depth = 0;
  for (const line of lines) {
    if (decrease.test(line)) depth--;
    assert.equal(line, "  ".repeat(depth) + line.trim());
    if (increase.test(line)) depth++;
  }
});

test("a word is a whole name", () => {
  const { pattern, flags } = language.wordPattern;
  assert.deepEqual("m'' ⊑ α₁×𝑥_2+0.5..N".match(new RegExp(pattern, `g${flags}`)), ["m''", "α₁", "𝑥_2", "0.5", "N"]);
});
