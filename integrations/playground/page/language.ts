// Colours, completion and hints for .sp files. The words are those of ast/words.def, and the other
// tokens follow lexer/scanner.l.
import { autocompletion, type Completion, type CompletionContext, type CompletionResult } from "@codemirror/autocomplete";
import { StreamLanguage, type StringStream, syntaxHighlighting, syntaxTree } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tagHighlighter, tags } from "@lezer/highlight";
import { type Word, words } from "./content";

const wordSpelt = new Map(words.map((word) => [word.spelling, word]));

const NAME = /[\p{L}_][\p{L}\p{M}\p{N}_]*['’′]*/u;
const NAME_AHEAD = new RegExp(`^${NAME.source}`, "u");
const PATTERNS: [RegExp, string][] = [
  [/^\/\/.*/, "comment"],
  [/^"([^"\\]|\\.)*"?|^[“”„][^"“”„]*["“”„]?/, "string"],
  [/^0x[\da-f]+|^0b[01]+|^\d+(\.\d+)?(e[-+]?\d+)?/i, "number"],
  [/^(\[[=<]|\(\+\)|[⊑⊏∧∨¬⇒∈÷∇])/, "keyword"],
];

const isCalled = (word: Word): boolean => word.use.includes(`${word.spelling}(`);

// A file may take over a predefined word, so one is coloured only where it is used as its own.
function styleOf(word: Word, before: string, after: string): string | null {
  if (!word.isReserved && isCalled(word)) return /^\s*\(/.test(after) ? "macroName" : null;
  const opens = word.kind === "DECLARATION" || word.kind === "DIRECTIVE";
  if (!word.isReserved && opens && !(/(^|[;{}])\s*$/.test(before) && /^\s+[\p{L}_{]/u.test(after))) return null;
  return word.kind === "CONSTANT" ? "number" : word.kind === "TYPE" ? "macroName" : "keyword";
}

function token(stream: StringStream, state: { inComment: boolean }): string | null {
  if (state.inComment || stream.match("/*")) {
    state.inComment = !stream.match(/^.*?\*\//);
    if (state.inComment) stream.skipToEnd();
    return "comment";
  }
  for (const [pattern, style] of PATTERNS) if (stream.match(pattern)) return style;
  if (!stream.match(NAME_AHEAD)) stream.next();
  const word = wordSpelt.get(stream.current());
  return word ? styleOf(word, stream.string.slice(0, stream.start), stream.string.slice(stream.pos)) : null;
}

const language = StreamLanguage.define({
  token,
  startState: () => ({ inComment: false }),
  languageData: {
    commentTokens: { line: "//", block: { open: "/*", close: "*/" } },
    closeBrackets: { brackets: ["(", "{", '"'] }, // not `[`, which opens `[=`
  },
});

const wordCompletions: Completion[] = words.map(({ spelling, use, meaning }) => ({
  label: spelling,
  detail: use,
  info: meaning,
}));

function complete(context: CompletionContext): CompletionResult | null {
  const typed = context.matchBefore(/[\p{L}_][\p{L}\p{N}_]*/u);
  if (!typed && !context.explicit) return null;
  const tree = syntaxTree(context.state);
  const isCode = (position: number): boolean => !/comment|string/.test(tree.resolveInner(position, -1).name);
  if (!isCode(context.pos)) return null;
  const names = new Set<string>();
  for (const { 0: name, index } of context.state.doc.toString().matchAll(new RegExp(NAME, "gu")))
    if (index !== typed?.from && !names.has(name) && !wordSpelt.has(name) && isCode(index + 1)) names.add(name);
  return {
    from: typed?.from ?? context.pos,
    options: [...wordCompletions, ...Array.from(names, (label) => ({ label, boost: 1 }))],
    validFor: /^[\p{L}\p{N}_]*$/u,
  };
}

export const sp: Extension = [
  language,
  syntaxHighlighting(
    tagHighlighter([
      { tag: tags.comment, class: "sp-comment" },
      { tag: tags.string, class: "sp-string" },
      { tag: tags.number, class: "sp-number" },
      { tag: tags.keyword, class: "sp-keyword" },
      { tag: tags.macroName, class: "sp-builtin" },
    ]),
  ),
  // Nothing is chosen at first, so that Enter after `fi` or `od` still ends the line.
  autocompletion({ override: [complete], icons: false, selectOnOpen: false }),
];
