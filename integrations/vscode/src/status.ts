// Sums up the verdicts of a file for the status bar. It knows nothing of VS Code.
import type { Kind } from "./ledger";

export interface Progress {
  checking: boolean;
  kinds: Kind[];
  /** Whether the file has a diagnostic that is an error, as a failed claim is. */
  hasErrors: boolean;
}

export interface Status {
  text: string;
  alarm?: "error" | "warning";
}

/** Only a finished check, in which something holds and nothing is wrong, gets the tick. */
export function statusOf({ checking, kinds, hasErrors }: Progress): Status {
  const count = (kind: Kind): number => kinds.filter((other) => other === kind).length;
  const [holds, fails, undecided] = [count("holds"), count("fails"), count("undecided")];
  const counts = `${holds} hold, ${fails} fail, ${undecided} undecided`;
  if (checking) return { text: "$(sync~spin) spc: checking" };
  if (count("error") || (hasErrors && !fails)) return { text: "$(error) spc: errors", alarm: "error" };
  if (fails) return { text: `$(error) spc: ${counts}`, alarm: "error" };
  if (undecided) return { text: `$(warning) spc: ${counts}`, alarm: "warning" };
  return { text: holds ? `$(pass) spc: ${counts}` : "spc: no claims" };
}
