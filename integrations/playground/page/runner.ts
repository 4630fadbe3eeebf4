// Runs commands off the page's thread. Each gets a worker of its own, so that ending the worker
// stops it at once and frees its memory.
import type { Command } from "./command";
import type { Answer, Request } from "./worker";

// The build fills these in.
declare const MODULE_FILE: string, WORKER_SOURCE: string;

// A worker from a blob is bound by the page's Content-Security-Policy. One from a file is not.
const workerUrl = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

// The module is the last thing that the page needs, so its own origin can be forbidden too.
function forbidConnections(): void {
  const policy = document.createElement("meta");
  policy.httpEquiv = "Content-Security-Policy";
  policy.content = "connect-src 'none'; script-src 'wasm-unsafe-eval'; style-src 'unsafe-inline'; img-src data:; worker-src blob:";
  document.head.append(policy);
}

async function loadModule(): Promise<WebAssembly.Module> {
  if (location.protocol === "file:") throw new Error("this page must come from a web server");
  const response = await fetch(MODULE_FILE);
  if (!response.ok) throw new Error(`the server answered ${response.status} for ${MODULE_FILE}`);
  const bytes = await response.arrayBuffer();
  forbidConnections();
  return WebAssembly.compile(bytes);
}

const loading = loadModule();

function runInWorker(request: Request, signal: AbortSignal): Promise<Answer | null> {
  const worker = new Worker(workerUrl);
  return new Promise<Answer | null>((resolve) => {
    signal.onabort = () => resolve(null);
    worker.onmessage = ({ data }: MessageEvent<Answer>) => resolve(data);
    worker.onerror = worker.onmessageerror = () => resolve({ crash: "The browser could not run spc." });
    worker.postMessage(request);
  }).finally(() => worker.terminate());
}

/** It has one command at a time: a new one stops the one before. */
export class Runner {
  private current = new AbortController();

  /** Null if it was stopped. */
  async run(command: Command): Promise<Answer | null> {
    this.stop();
    const { signal } = (this.current = new AbortController());
    let answer: Answer | null;
    try {
      const module = await loading;
      answer = signal.aborted ? null : await runInWorker({ module, command }, signal);
    } catch (error) {
      answer = { crash: `spc could not be loaded: ${error instanceof Error ? error.message : error}.` };
    }
    return signal.aborted ? null : answer;
  }

  stop(): void {
    this.current.abort();
  }
}
