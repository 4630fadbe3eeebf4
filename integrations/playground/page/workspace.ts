// The files: the samples, and over them whatever the user has written, which is kept in the browser.
// A path is FOLDER/NAME. Each file has a key of its own, so that tabs do not undo each other's work,
// and each link gets a folder of its own, so that it replaces nothing.
import { samples } from "./content";
import { type Program, programOf, sameProgram } from "./program";

export const OWN_FOLDER = "own";
const FILE_KEY = "spc-playground:file:";
const OPEN_KEY = "spc-playground:open";

export const folderOf = (path: string): string => path.slice(0, path.indexOf("/"));
export const nameOf = (path: string): string => path.slice(path.indexOf("/") + 1);
export const sampleAt = new Map(samples.map((sample) => [`${sample.folder}/${sample.name}`, sample]));

// A browser may forbid storage, or have no more room.
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export class Workspace {
  private readonly written = new Map<string, string>();
  private readonly unsaved = new Set<string>();

  /** `changed` is told when another tab writes or removes a file. */
  constructor(changed: () => void) {
    this.takeAll();
    addEventListener("storage", ({ key, newValue }) => {
      if (key && this.take(key, newValue)) changed();
    });
    // A page that Back brings out of the browser's cache may have missed those events.
    addEventListener("pageshow", ({ persisted }) => {
      if (!persisted) return;
      this.takeAll();
      changed();
    });
  }

  private takeAll(): void {
    const stored = new Map(attempt(() => Object.entries<string>(localStorage)));
    const known = [...this.written.keys()].map((path) => FILE_KEY + path);
    for (const key of new Set([...known, ...stored.keys()])) this.take(key, stored.get(key) ?? null);
  }

  private take(key: string, text: string | null): boolean {
    const path = key.slice(FILE_KEY.length);
    if (!key.startsWith(FILE_KEY) || this.unsaved.has(path)) return false;
    if (text === null) this.written.delete(path);
    else this.written.set(path, text);
    return true;
  }

  get isSaved(): boolean {
    return !this.unsaved.size;
  }

  /** The file that this tab had open, or else any tab. */
  get lastOpened(): string | undefined {
    return attempt(() => sessionStorage.getItem(OPEN_KEY) ?? localStorage.getItem(OPEN_KEY)) ?? undefined;
  }

  set lastOpened(path: string) {
    attempt(() => [sessionStorage, localStorage].forEach((storage) => storage.setItem(OPEN_KEY, path)));
  }

  paths(): string[] {
    const inOrder = [...this.written.keys()].sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
    return [...new Set([...sampleAt.keys(), ...inOrder])];
  }

  read(path: string): string | undefined {
    return this.written.get(path) ?? sampleAt.get(path)?.text;
  }

  isWritten(path: string): boolean {
    return this.written.has(path);
  }

  write(path: string, text: string): void {
    if (text === sampleAt.get(path)?.text) return this.remove(path);
    this.written.set(path, text);
    this.unsaved.add(path);
    attempt(() => {
      localStorage.setItem(FILE_KEY + path, text);
      this.unsaved.delete(path);
    });
  }

  /** A sample goes back to its first text. */
  remove(path: string): void {
    this.written.delete(path);
    this.unsaved.delete(path);
    attempt(() => localStorage.removeItem(FILE_KEY + path));
  }

  program(path: string): Program {
    const neighbours = this.paths().filter((other) => folderOf(other) === folderOf(path));
    return programOf(nameOf(path), new Map(neighbours.map((other) => [nameOf(other), this.read(other) ?? ""])));
  }

  /** Returns the path of its main file. A program that is here already is not added again. */
  adopt(program: Program): string {
    const paths = this.paths();
    const same = paths.find((path) => nameOf(path) === program.main && sameProgram(this.program(path), program));
    if (same) return same;
    let number = 1;
    while (paths.some((path) => folderOf(path) === `link ${number}`)) number++;
    for (const [name, text] of Object.entries(program.files)) this.write(`link ${number}/${name}`, text);
    return `link ${number}/${program.main}`;
  }
}
