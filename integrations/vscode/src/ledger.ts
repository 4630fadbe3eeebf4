// Keeps the server's last word on each document, and gives it only for the text that it is about.
// It knows nothing of VS Code.
import type { Range } from "vscode-languageclient/node";

export type Kind = "holds" | "fails" | "undecided" | "error" | "value";

export interface Verdict {
  range: Range;
  verdict: Kind;
  summary: string;
  message: string;
}

/** The parameters of the notification spc/verdicts. */
export interface Batch {
  uri: string;
  version: number;
  checking: boolean;
  verdicts: Verdict[];
}

export class Ledger {
  private readonly batches = new Map<string, Batch>();

  /** Returns whether the server has taken back what it said, as when an import or a table changes. */
  take(batch: Batch): boolean {
    const last = this.batches.get(batch.uri);
    this.batches.set(batch.uri, batch);
    return last?.version === batch.version && (!last.checking || batch.verdicts.length < last.verdicts.length);
  }

  at(uri: string, version: number): Batch | undefined {
    const batch = this.batches.get(uri);
    return batch?.version === version ? batch : undefined;
  }

  /** A document's versions start again each time that it is opened. */
  forget(uri: string): void {
    this.batches.delete(uri);
  }

  clear(): void {
    this.batches.clear();
  }
}
