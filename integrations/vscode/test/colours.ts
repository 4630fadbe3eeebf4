// For the tests: colours.js GRAMMAR FILE prints the file with each coloured run as «class text».
// It tokenises as VS Code does, with the same two libraries.
import { readFileSync } from "node:fs";
import * as oniguruma from "vscode-oniguruma";
import * as textmate from "vscode-textmate";

// By the start of the outermost scope.
const classes = Object.entries({
  "storage.type": "declaration",
  "keyword.control.directive": "directive",
  "keyword.other.clause": "clause",
  "keyword.control.statement": "statement",
  "keyword.control.conditional": "conditional",
  "keyword.control.loop": "loop",
  "keyword.operator": "operator",
  "support.type": "type",
  "constant.language": "constant",
  "support.function": "function",
  "entity.name.function": "routine",
  "constant.numeric": "number",
  string: "string",
  comment: "comment",
  invalid: "error",
});

function marked(line: string, tokens: textmate.IToken[]): string {
  let text = "";
  let open: string | undefined;
  for (const { startIndex, endIndex, scopes } of tokens) {
    if (startIndex >= line.length) break;
    const name = classes.find(([start]) => scopes[1]?.startsWith(start))?.[1] ?? scopes[1];
    if (name !== open) text += (open ? "»" : "") + (name ? `«${name} ` : "");
    open = name;
    text += line.slice(startIndex, endIndex);
  }
  return text + (open ? "»" : "");
}

async function main(grammarPath: string, path: string): Promise<void> {
  await oniguruma.loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => textmate.parseRawGrammar(readFileSync(grammarPath, "utf8"), grammarPath),
  });
  const grammar = await registry.loadGrammar("source.sp");
  if (!grammar) throw new Error("the grammar did not load");
  let state = textmate.INITIAL;
  for (const line of readFileSync(path, "utf8").trimEnd().split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    console.log(marked(line, tokens));
  }
}

void main(process.argv[2] ?? "", process.argv[3] ?? "");
