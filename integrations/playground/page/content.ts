// What the build takes from the project: see build/content.ts.

/** A row of ast/words.def. */
export interface Word {
  spelling: string;
  isReserved: boolean;
  kind: string;
  use: string;
  meaning: string;
}

/** A file that comes with the page. One of the tutorial has the title and the HTML of its section. */
export interface Sample {
  folder: "tutorial" | "examples";
  name: string;
  text: string;
  lesson?: { title: string; html: string };
}

export interface Content {
  words: Word[];
  samples: Sample[];
}

declare const CONTENT: Content;

export const { words, samples } = CONTENT;
