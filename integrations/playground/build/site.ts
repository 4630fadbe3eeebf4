// site BUILD TOOLCHAIN VERSION: makes BUILD/playground from the module, the page and the manual.
// It runs from the root of the project, and replaces the folder only once the new one is whole.
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { type BuildOptions, buildSync } from "esbuild";
import { aboutPage } from "./about";
import { readContent } from "./content";

const PAGE = "integrations/playground/page";
const [build = "", toolchain = "", version = ""] = process.argv.slice(2);
const site = join(build, "playground"), draft = `${site}.new`;

function bundle(file: string, options: BuildOptions = {}): { code: string; inputs: string[] } {
  const { outputFiles, metafile } = buildSync({
    ...options,
    entryPoints: [join(PAGE, file)],
    target: ["es2022", "safari16.4"],
    bundle: true,
    minify: true,
    metafile: true,
    write: false,
  });
  return { code: outputFiles.map(({ text }) => text).join(""), inputs: Object.keys(metafile.inputs) };
}

// Its name has its hash, so that a cache cannot pair it with the loader of another build.
function writeModule(): string {
  const bytes = readFileSync(join(build, "wasm/spc.wasm"));
  const name = `spc-${createHash("sha256").update(bytes).digest("hex").slice(0, 12)}.wasm`;
  writeFileSync(join(draft, name), bytes);
  return name;
}

function writeSources(): string[] {
  const libraries = readdirSync(join(toolchain, "sources")).map((name) => join(toolchain, "sources", name));
  const paths = [join(build, `spc-${version}.tar.gz`), ...libraries];
  for (const path of paths) copyFileSync(path, join(draft, "source", basename(path)));
  return paths.map((path) => basename(path));
}

rmSync(draft, { recursive: true, force: true });
mkdirSync(join(draft, "source"), { recursive: true });
const worker = bundle("worker.ts", { alias: { "spc-loader": resolve(build, "wasm/spc.cjs") } });
const main = bundle("main.ts", {
  define: {
    CONTENT: JSON.stringify(readContent()),
    MODULE_FILE: JSON.stringify(writeModule()),
    WORKER_SOURCE: JSON.stringify(worker.code),
  },
});
writeFileSync(join(draft, "main.js"), main.code);
writeFileSync(join(draft, "about.html"), aboutPage(version, join(toolchain, "target/licences"), main.inputs, writeSources()));
for (const name of ["index.html", "style.css"]) copyFileSync(join(PAGE, name), join(draft, name));
rmSync(site, { recursive: true, force: true });
renameSync(draft, site);
console.log(`The playground is in ${site}; any web server can serve it.`);
