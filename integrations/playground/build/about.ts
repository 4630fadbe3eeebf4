// about.html: the licence of the whole, its source, and the notice of each thing that is bundled.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

type Notice = [name: string, text: string];

export const escaped = (text: string): string => text.replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

/** The notices of the npm packages from which these files come. */
function packageNotices(inputs: string[]): Notice[] {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  return [...folders].sort().map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    if (!file) throw new Error(`${folder} is bundled, but has no licence file`);
    return [folder.replace(/.*node_modules\//, ""), readFileSync(join(folder, file), "utf8")];
  });
}

/** `licences` is the toolchain's folder of them, and `sources` are the names in source/. */
export function aboutPage(version: string, licences: string, inputs: string[], sources: string[]): string {
  const notices: Notice[] = [
    ["spc", readFileSync("LICENSE", "utf8")],
    ...readdirSync(licences).map((name): Notice => [name, readFileSync(join(licences, name), "utf8")]),
    ...packageNotices(inputs),
  ];
  return `<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'self'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>spc playground: licences and source</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="style.css">
<body class="about">
<h1>Licences and source</h1>
<p><a href="./">The playground</a> runs spc ${escaped(version)} as WebAssembly. The source of spc is under the MIT licence.
The module is linked with GLPK, and so falls under the GNU General Public License, version 3, whose text is below
under “glpk”. It comes with no warranty.</p>
<h2>Source</h2>
<p>The first file also has the manual, and builds this site with <code>make playground</code>.</p>
<ul>
${sources.map((name) => `<li><a href="source/${encodeURIComponent(name)}">${escaped(name)}</a></li>`).join("\n")}
</ul>
<h2>Notices</h2>
${notices.map(([name, text]) => `<details><summary>${escaped(name)}</summary><pre>${escaped(text)}</pre></details>`).join("\n")}
</body>
</html>
`;
}
