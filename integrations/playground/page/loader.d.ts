// The part of Emscripten's loader that command.ts uses. The build gives it this name.
declare module "spc-loader" {
  interface Runtime {
    callMain(args: string[]): number;
    ENV: Record<string, string>;
    FS: {
      mkdirTree(path: string): void;
      chdir(path: string): void;
      writeFile(path: string, data: string | Uint8Array): void;
      readFile(path: string): Uint8Array;
      open(path: string, flags: string): unknown;
      getStream(descriptor: number): unknown;
      close(stream: unknown): void;
    };
  }
  export default function load(settings: {
    instantiateWasm(
      imports: WebAssembly.Imports,
      receive: (instance: WebAssembly.Instance) => void,
    ): void;
    preRun(runtime: Runtime): void;
    printErr(text: string): void;
  }): Promise<Runtime>;
}
