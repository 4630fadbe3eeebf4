// The worker: it runs one command, and answers with how that ended.
import { type Command, type Exit, runCommand } from "./command";

export interface Request {
  module: WebAssembly.Module;
  command: Command;
}
export type Answer = Exit | { crash: string };

// Browsers word these differently.
function causeOf(error: unknown): string {
  const words = String(error);
  if (/call stack|recursion|stack overflow/i.test(words))
    return "The browser's stack ran out, since the program is nested too deeply for it.";
  if (/out of memory|allocat|\bOOM\b/i.test(words)) return "The browser ran out of memory.";
  return `spc crashed: ${words}`;
}

self.onmessage = async ({ data }: MessageEvent<Request>): Promise<void> => {
  const answer: Answer = await runCommand(data.module, data.command).catch((error: unknown) => ({
    crash: causeOf(error),
  }));
  self.postMessage(answer);
};
