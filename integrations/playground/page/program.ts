// A program is a file and those that it reads, all from one folder.

export interface Program {
  main: string;
  files: Record<string, string>;
}

export const isSource = (name: string): boolean => name.endsWith(".sp");

/** A name that is neither a path nor an option. */
export const isFileName = (name: string): boolean => /^[\p{L}\p{N}_][\p{L}\p{N}_-]{0,59}(\.\w{1,8}){1,2}$/u.test(name);

/** A file can be read only if a source spells its name, so the others are left out. */
export function programOf(main: string, folder: Map<string, string>): Program {
  const needed = new Map([[main, folder.get(main) ?? ""]]);
  for (const [reader, source] of needed)
    for (const [name, text] of isSource(reader) ? folder : [])
      if (['"', "“", "”", "„", "/"].some((opening) => source.includes(opening + name)))
        needed.set(name, text);
  return { main, files: Object.fromEntries(needed) };
}

export function sameProgram(a: Program, b: Program): boolean {
  const names = Object.keys(a.files);
  return (
    a.main === b.main &&
    names.length === Object.keys(b.files).length &&
    names.every((name) => a.files[name] === b.files[name])
  );
}
