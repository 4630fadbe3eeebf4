// Reads what the page shows of the project: its words, its tutorial and its examples.
import { readdirSync, readFileSync } from "node:fs";
import { Marked, type Token } from "marked";
import type { Content, Sample, Word } from "../page/content";
import { isFileName, isSource } from "../page/program";
import { escaped } from "./about";

const read = (path: string): string => readFileSync(path, "utf8");

function wordOf(row: string): Word {
  const [, standing, kind, strings] = /^(RESERVED|PREDEFINED)\((\w+), (.*)\)$/.exec(row) ?? [];
  if (!kind) throw new Error(`ast/words.def has a row of an unknown shape: ${row}`);
  const [spelling, use, meaning] = JSON.parse(`[${strings}]`) as [string, string, string];
  return { spelling, kind, use, meaning: meaning.replaceAll("`", ""), isReserved: standing === "RESERVED" };
}

// The program is in the editor. A transcript is folded, so that it cannot pass for its result.
// The rest of the manual is not on the site, so links become plain words.
const markdown = new Marked({
  renderer: {
    code: ({ lang, text }) =>
      lang === "sp" ? "" : `<details><summary>The same at a terminal</summary><pre>${escaped(text)}</pre></details>`,
    link({ tokens }) {
      return this.parser.parseInline(tokens);
    },
  },
});

// A section without a program is no lesson.
function lessonsIn(section: string): Sample[] {
  const [heading, ...body]: Token[] = markdown.lexer(section);
  const programs = body.flatMap((token) => (token.type === "code" && token.lang === "sp" ? [`${token.text}\n`] : []));
  return programs.map((text) => {
    const name = /^\/\/ (\S+\.sp)\n/.exec(text)?.[1];
    if (!name || heading?.type !== "heading" || programs.length > 1)
      throw new Error("a section of docs/tutorial.md may have one program, which opens with '// NAME.sp'");
    return { folder: "tutorial", name, text, lesson: { title: heading.text, html: markdown.parser(body) } };
  });
}

function exampleNamed(name: string): Sample {
  if (!isFileName(name)) throw new Error(`docs/examples/${name} cannot be a file of the playground`);
  return { folder: "examples", name, text: read(`docs/examples/${name}`) };
}

export function readContent(): Content {
  const examples = readdirSync("docs/examples").sort();
  return {
    words: read("ast/words.def").split("\n").filter((row) => /^[A-Z]/.test(row)).map(wordOf),
    samples: [
      ...read("docs/tutorial.md").split(/^(?=## )/m).flatMap(lessonsIn),
      ...[...examples.filter(isSource), ...examples.filter((name) => !isSource(name))].map(exampleNamed),
    ],
  };
}
