// Runs spc once, in a fresh instance of the module, on files that exist only in its memory.
// The worker and the test of parity both go through here.
import load from "spc-loader";

export interface Command {
  args: string[];
  files: Record<string, string | Uint8Array>; // by their paths from the working folder
  input?: string;
  environment?: Record<string, string>;
}

export interface Exit {
  status: number;
  stdout: Uint8Array;
  stderr: Uint8Array;
}

const FOLDER = "/program";

/** It throws if the module crashes. */
export async function runCommand(module: WebAssembly.Module, command: Command): Promise<Exit> {
  const { FS, callMain } = await load({
    instantiateWasm: (imports, receive) => receive(new WebAssembly.Instance(module, imports)),
    preRun: (runtime) => Object.assign(runtime.ENV, command.environment),
    printErr: () => {}, // what the runtime says of a crash is in what it throws too
  });
  FS.mkdirTree(FOLDER);
  FS.chdir(FOLDER);
  for (const [path, contents] of Object.entries(command.files)) {
    FS.mkdirTree(`${FOLDER}/${path.slice(0, path.lastIndexOf("/") + 1)}`);
    FS.writeFile(path, contents);
  }
  // The runtime's own streams pass for terminals. A file that is opened takes the lowest descriptor.
  FS.writeFile("/stdin", command.input ?? "");
  ["/stdin", "/stdout", "/stderr"].forEach((path, descriptor) => {
    FS.close(FS.getStream(descriptor));
    FS.open(path, descriptor ? "w" : "r");
  });
  const status = callMain([...command.args]);
  return { status, stdout: FS.readFile("/stdout"), stderr: FS.readFile("/stderr") };
}
