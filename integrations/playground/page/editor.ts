// The editor, and the list of problems below it. Tab is not bound, so it moves on to the next control.
import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintGutter, nextDiagnostic, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightActiveLineGutter, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { byId, make } from "./dom";
import type { Mark, Problem } from "./findings";
import { sp } from "./language";
import { marks, setMarks } from "./marks";
import { isSource } from "./program";

const basics: Extension = [
  lineNumbers(),
  lintGutter(),
  highlightActiveLineGutter(),
  highlightSpecialChars(),
  history(),
  bracketMatching(),
  closeBrackets(),
  marks,
  EditorView.lineWrapping,
  EditorView.contentAttributes.of({ "aria-label": "Program" }),
  keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...searchKeymap, { key: "F8", run: nextDiagnostic }]),
];

export class Editor {
  private readonly view = new EditorView({ parent: byId("editor") });
  private readonly list = byId("problems");

  /** `edited` is given the text after each change. */
  constructor(private readonly edited: (text: string) => void) {}

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** It starts a new history, so that undoing cannot bring back the text of another file. */
  open(name: string, text: string): void {
    const listener = EditorView.updateListener.of((update) => update.docChanged && this.edited(this.text));
    this.view.setState(EditorState.create({ doc: text, extensions: [basics, listener, isSource(name) ? sp : []] }));
    this.view.scrollDOM.scrollTop = 0;
    this.list.replaceChildren();
  }

  /** An edit that can be undone. The cursor keeps its line. */
  replace(text: string): void {
    const { doc, selection } = this.view.state;
    const insert = this.view.state.toText(text);
    const line = insert.line(Math.min(doc.lineAt(selection.main.head).number, insert.lines));
    this.view.dispatch({ changes: { from: 0, to: doc.length, insert }, selection: { anchor: line.to } });
  }

  focus(): void {
    this.view.focus();
  }

  showMarks(shown: Mark[]): void {
    this.view.dispatch({ effects: setMarks.of(shown) });
  }

  showProblems(problems: Problem[]): void {
    const end = this.view.state.doc.length;
    const within = problems.map((each) => ({ ...each, from: Math.min(each.from, end), to: Math.min(each.to, end) }));
    this.view.dispatch(setDiagnostics(this.view.state, within));
    this.list.replaceChildren(...within.map((problem) => make("li", {}, this.buttonFor(problem))));
  }

  // A finger cannot hover over a mark.
  private buttonFor({ from, severity, message }: Problem): HTMLElement {
    const onclick = (): void => {
      this.view.dispatch({ selection: { anchor: Math.min(from, this.view.state.doc.length) }, scrollIntoView: true });
      this.focus();
    };
    const place = make("b", { className: severity }, `${severity}, line ${this.view.state.doc.lineAt(from).number}`);
    return make("button", { onclick }, place, " ", message);
  }
}
