// Verdicts as badges at the ends of their lines. An edit clears them all.
import { type Range, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";
import type { Mark } from "./findings";

class Badge extends WidgetType {
  constructor(
    private readonly word: string,
    private readonly count: number,
  ) {
    super();
  }

  override eq(other: Badge): boolean {
    return other.word === this.word && other.count === this.count;
  }

  // The style draws the words. As text, typing over a selection could take them into the program.
  toDOM(): HTMLElement {
    const badge = document.createElement("span");
    badge.className = `badge ${this.word}`;
    badge.dataset.words = this.count > 1 ? `${this.word} ×${this.count}` : this.word;
    return badge;
  }
}

const isBlame = (word: string): boolean => word === "leak" || word === "lie";

function decorate(marks: Mark[], text: Text): DecorationSet {
  const lines = new Map<number, Map<string, number>>();
  for (const { line, word } of marks) {
    const counts = lines.get(line) ?? new Map<string, number>();
    lines.set(line, counts.set(word, isBlame(word) ? 1 : (counts.get(word) ?? 0) + 1));
  }
  const ranges: Range<Decoration>[] = [];
  for (const [line, counts] of lines) {
    const { from, to } = text.line(line);
    if ([...counts.keys()].some(isBlame)) ranges.push(Decoration.line({ class: "blamed" }).range(from));
    for (const [word, count] of counts)
      ranges.push(Decoration.widget({ widget: new Badge(word, count), side: 1 }).range(to));
  }
  return Decoration.set(ranges, true);
}

export const setMarks = StateEffect.define<Mark[]>();

export const marks = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(shown, transaction) {
    for (const effect of transaction.effects) if (effect.is(setMarks)) return decorate(effect.value, transaction.newDoc);
    return transaction.docChanged ? Decoration.none : shown;
  },
  provide: (field) => EditorView.decorations.from(field),
});
