// Finds and runs the user's spc, and says in plain words why it cannot. It knows nothing of VS Code.
import { execFile } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, isAbsolute, join } from "node:path";

export interface Program {
  path: string;
  args: string[];
}

/** An HTML report, the arguments that it was made with, and the names in a `-D` that the file lacks. */
export interface Page {
  html: string;
  args: string[];
  unused: string[];
}

interface Workspace {
  folder: string | undefined;
  trusted: boolean;
}

interface Run {
  cwd?: string;
  input?: string;
  signal?: AbortSignal;
}

interface Outcome {
  status: number;
  stdout: string;
  stderr: string;
}

const ERROR_STATUS = 2;
const LARGEST_OUTPUT = 256 * 2 ** 20;
const ANSWER_MILLISECONDS = 20_000;

/** The program that the two settings name. They are the user's JSON, so may be of any type. */
export function programFrom(path: unknown, args: unknown, workspace: Workspace): Program {
  if (typeof path !== "string") throw new Error("The setting spc.path must be a string.");
  if (!Array.isArray(args) || !args.every((word) => typeof word === "string"))
    throw new Error("The setting spc.arguments must be a list of strings.");
  return { path: locate(path || "spc", workspace), args };
}

function notFound(path: string): Error {
  return new Error(`Cannot find '${path}'. Install spc, or name it in spc.path.`);
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The program starts in the workspace, so an entry of the PATH such as `.` would find the workspace's own. */
function searchFor(name: string): string {
  const folders = (process.env.PATH ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
  const path = folders.map((folder) => join(folder, name)).find(isProgram);
  if (!path) throw notFound(name);
  return path;
}

function locate(path: string, { folder, trusted }: Workspace): string {
  if (path.startsWith("~/")) return join(homedir(), path.slice(2));
  if (isAbsolute(path)) return path;
  if (!path.includes("/")) return searchFor(path);
  if (!folder) throw new Error(`spc.path is the relative path '${path}', but no folder is open.`);
  // Even in the user's own settings, such a path names a file of the workspace.
  if (!trusted) throw new Error(`spc.path is the relative path '${path}', but this workspace is not trusted.`);
  return join(folder, path.replace(/^\$\{workspaceFolder\}/, ""));
}

/** Any exit status is an outcome. A program that does not start, or is killed, is an error. */
function run(path: string, args: string[], { cwd, input, signal }: Run): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    const child = execFile(path, args, { cwd, signal, maxBuffer: LARGEST_OUTPUT }, (error, stdout, stderr) => {
      const status = error ? error.code : 0;
      if (typeof status === "number") resolve({ status, stdout, stderr });
      else if (status === "ENOENT") reject(notFound(path));
      else if (signal?.aborted) reject(new Error(`'${path}' did not answer.`));
      else if (error?.signal) reject(new Error(`'${path}' was ended by ${error.signal}.`));
      else reject(new Error(`Cannot run '${path}': ${error?.message}`));
    });
    // A program may exit without reading its input, and then its status says why.
    child.stdin?.on("error", () => undefined).end(input);
  });
}

/** Throws unless the program is an spc that has a language server and takes these arguments. */
export async function tryServer({ path, args }: Program): Promise<void> {
  const signal = AbortSignal.timeout(ANSWER_MILLISECONDS);
  const version = /^spc \d\S*/.exec((await run(path, ["--version"], { signal })).stdout)?.[0];
  if (!version) throw new Error(`'${path}' is not the checker spc. Name the right program in spc.path.`);
  const { status, stderr } = await run(path, ["--lsp", ...args], { signal });
  if (stderr.includes("unknown option '--lsp'"))
    throw new Error(`'${path}' is ${version}, which is too old to have --lsp. Install a newer one.`);
  if (status === ERROR_STATUS) throw new Error(`The setting spc.arguments is wrong. ${stderr.trim()}`);
}

function withoutConstants(args: string[], names: string[]): string[] {
  const isNamed = (definition = ""): boolean => names.some((name) => definition.startsWith(`${name}=`));
  return args.filter((word, i) => {
    if (args[i - 1] === "-D") return !isNamed(word);
    return !(word.startsWith("-D") && isNamed(word.slice(2) || args[i + 1]));
  });
}

/** The report on a file, which is `-` for the run's input. As in the server, a `-D` applies only where the file has that constant. */
export async function htmlReport({ path, args }: Program, file: string, options: Run): Promise<Page> {
  const { stdout, stderr } = await run(path, [...args, "--format", "html", "--", file], options);
  const unused = [...stderr.matchAll(/^spc: error: -D (\S+) names no constant$/gm)].map(([, name = ""]) => name);
  const fewer = withoutConstants(args, unused);
  if (fewer.length < args.length) return { ...(await htmlReport({ path, args: fewer }, file, options)), unused };
  if (!stdout.trimEnd().endsWith("</html>")) throw new Error(`'${path}' gave no report. ${stderr.trim()}`);
  return { html: stdout, args, unused };
}
