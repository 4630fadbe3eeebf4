// browser SITE: uses the built playground in headless Chromium. CHROMIUM names another browser.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { deflateSync } from "node:zlib";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { badges, create, editorText, launch, reaches, reportText, run, serve, type Server, settled, shareLink, visit, write } from "./harness";

const read = (path: string): string => readFileSync(path, "utf8");
const HOLDS = "hid h: bool;\nassert { skip } [= { reveal h xor h };\n";
const FAILS = "hid h: bool;\nproc P {\n  reveal h\n}\nassert { skip } [= P;\n";
// It would take years, and little memory.
const ENDLESS = read("tests/bench/isw.sp").replace("const N = 3", "const N = 30");
const PHONE = { viewport: { width: 340, height: 640 }, hasTouch: true, isMobile: true };

let browser: Browser, server: Server;
before(async () => {
  [browser, server] = await Promise.all([launch(), serve(process.argv[2] ?? "")]);
});
after(async () => {
  await browser.close();
  server.close();
});

async function arrive(page: Page): Promise<void> {
  await page.goto(server.url);
  await settled(page);
}

function scenario(name: string, body: (page: Page) => Promise<void>, options: BrowserContextOptions = {}): void {
  test(name, () => visit(browser, server, options, (page) => arrive(page).then(() => body(page))));
}

const linkTo = (program: unknown): string => `${server.url}#program=${deflateSync(JSON.stringify(program)).toString("base64url")}`;
const texts = (page: Page, selector: string): Promise<string[]> => page.locator(selector).allTextContents();
const shows = (page: Page, selector: string, words: RegExp): Promise<void> => page.locator(selector, { hasText: words }).first().waitFor();
const focused = (page: Page): Promise<string | undefined> => page.evaluate(() => document.activeElement?.closest("[id]")?.id);

// Checking

scenario("each lesson has its text, and the tutorial's verdict", async (page) => {
  const lessons = [["pad", "holds"], ["try", "output"], ["twice", "fails"], ["measure", "output"], ["fixed", "holds"]];
  for (const [name, verdict] of lessons) {
    assert.equal(await settled(page), verdict);
    const text = await editorText(page);
    assert.ok(text.startsWith(`// ${name}.sp\n`) && read("docs/tutorial.md").includes(`\`\`\`sp\n${text}\`\`\``));
    assert.ok(read("docs/tutorial.md").includes(`## ${await page.innerText("#lesson-title")}\n`));
    if (name !== "fixed") await page.click("#next");
  }
  assert.match(await page.innerText("#lesson-text"), /^Each message needs its own key/);
  assert.match(await reportText(page), /3 hold, 0 fail, 0 undecided/);
  assert.equal(await page.isVisible("#next"), false);
});

scenario("each example is in the menu, and passes", async (page) => {
  const names = readdirSync("docs/examples");
  assert.deepEqual((await texts(page, '[label="Examples"] option')).sort(), names.sort());
  for (const name of names.filter((each) => each.endsWith(".sp"))) {
    await page.selectOption("#menu", { label: name });
    assert.equal(await settled(page), /^(assert|check)\b/m.test(read(`docs/examples/${name}`)) ? "holds" : "output", name);
    assert.ok((await reportText(page)).includes(name));
  }
});

scenario("a program reads data files and imports, as they have been edited", async (page) => {
  await page.selectOption("#menu", "examples/boxes.sp");
  await write(page, 'import std.circuit;\nagent P[2];\nvis{P[0]} x[4]: bool;\nvis{P[1]} y[4]: bool;\nassert local Gmw(P, circuit("adder.txt"), [x, y]);');
  assert.equal(await run(page), "holds");
  await create(page, "odds.csv", "3,5\n7,11\n");
  assert.equal(await page.isDisabled("#run"), true);
  await create(page, "odds", 'const T = table("odds.csv");');
  await create(page, "main.sp", 'import "odds.sp";\nprint T[1][0] * T[1][1];');
  assert.equal(await run(page), "output");
  assert.match(await reportText(page), /: 77\b/);
});

scenario("verdicts, leaks and lies are at their lines", async (page) => {
  await write(page, `${FAILS}assert P [= P; assert P [= P;\nprint bayes(P);`);
  assert.equal(await run(page), "fails");
  assert.deepEqual(await badges(page), ["3 leak", "5 fails", "6 holds ×2", "7 print"]);
  for (const [name, marks] of [["cheat-rushing", ["10 lie", "12 fails"]], ["probing-order", ["12 leak", "15 fails"]]] as const) {
    await write(page, read(`tests/cases/fails/${name}.sp`));
    assert.equal(await run(page), "fails");
    assert.deepEqual(await badges(page), marks);
  }
});

scenario("typing over a verdict takes nothing of it into the program", async (page) => {
  for (const text of ["x", "x\ny"]) {
    await write(page, HOLDS.trim());
    assert.equal(await run(page), "holds");
    await write(page, text);
    assert.equal(await editorText(page), text);
  }
});

scenario("errors and warnings are marked as they are typed, with no wait for verdicts", async (page) => {
  await write(page, "hid 𝒙: bool; /* 😀😀 */ assert { reveal 𝒙 or nmae } [= { skip };");
  await shows(page, "#problems", /error, line 1.*nmae/);
  assert.deepEqual(await texts(page, ".cm-lintRange-error"), ["nmae"]);
  await write(page, `proc Unused { skip }\n${ENDLESS}`);
  await shows(page, "#problems", /warning, line 1.*Unused/);
  assert.equal(await page.locator(".cm-lintRange-error").count(), 0);
  await write(page, HOLDS);
  await page.locator("#problems li").waitFor({ state: "detached" });
  assert.deepEqual(await badges(page), []);
});

scenario("an error in an import is marked at the import", async (page) => {
  await write(page, "\n\nhid h bool;");
  await page.selectOption("#menu", "tutorial/try.sp");
  await shows(page, "#problems", /error, line 2 pad\.sp:3: /);
  assert.equal(await run(page), "error");
});

scenario("a run that checks nothing, or cannot decide, is no pass", async (page) => {
  await write(page, "hid h: bool;");
  assert.equal(await run(page), "error");
  assert.match(await reportText(page), /nothing to check/);
  await write(page, read("tests/cases/undecided/endless-loop.sp"));
  assert.equal(await run(page), "undecided");
  assert.match((await badges(page)).join(), /^\d+ undecided$/);
});

scenario("a pass that has a warning says so", async (page) => {
  assert.match(await page.innerText("#summary"), /^Every claim holds\. \(/);
  await write(page, "vis v: bool;\nassert { skip } [= { reveal v };");
  assert.equal(await run(page), "holds");
  assert.match(await page.innerText("#summary"), /^Every claim holds\. Read the warning\./);
  assert.match(await page.innerText("#problems"), /hidden/);
});

scenario("an edit makes the report stale, until it is undone", async (page) => {
  await page.focus(".cm-content");
  await page.keyboard.type(" ");
  await reaches(page, "stale");
  assert.deepEqual(await badges(page), []);
  assert.equal(await page.$eval("#report-body", (body) => getComputedStyle(body).filter), "grayscale(1)");
  await page.keyboard.press("Control+z");
  await reaches(page, "holds");
  assert.deepEqual(await badges(page), ["15 holds", "16 holds"]);
});

test("a result that comes after an edit is stale from the start", () =>
  visit(browser, server, {}, async (page) => {
    let release = (): void => {};
    const edited = new Promise<void>((resolve) => (release = resolve));
    await page.route("**/*.wasm", (route) => edited.then(() => route.continue()));
    await page.goto(server.url);
    await reaches(page, "running");
    await write(page, FAILS);
    release();
    assert.equal(await settled(page), "stale");
    assert.deepEqual(await badges(page), []);
  }));

scenario("Stop ends the worker and decides nothing, and so does another file", async (page) => {
  await write(page, `proc Unused { skip }\n${ENDLESS}`);
  await shows(page, "#problems", /Unused/);
  for (const interrupt of [() => page.selectOption("#menu", "examples/adder.txt"), () => page.click("#stop")]) {
    const [worker] = await Promise.all([page.waitForEvent("worker"), page.click("#run")]);
    await Promise.all([worker.waitForEvent("close"), interrupt()]);
    if ((await settled(page)) !== "data") break;
    await page.selectOption("#menu", "tutorial/pad.sp");
    await shows(page, "#problems", /Unused/);
  }
  assert.equal(await settled(page), "undecided");
  assert.match(await page.innerText("#report"), /stopped/);
  await write(page, HOLDS);
  assert.equal(await run(page), "holds");
});

scenario("a stack that runs out is undecided, and the next run works", async (page) => {
  await write(page, `hid h: bool;\nassert { skip } [= { reveal ${"not ".repeat(4900)}h };`);
  assert.equal(await run(page), "undecided");
  assert.match(await page.innerText("#report"), /stack ran out/);
  await write(page, HOLDS);
  assert.equal(await run(page), "holds");
});

scenario("a run that outgrows the module's memory is undecided", async (page) => {
  await write(page, "hid x, y: 0..8191;\nshow { reveal x * y mod 1009 };");
  assert.equal(await run(page), "undecided");
  assert.match(await reportText(page), /memory.*1,?024/);
});

// A page is 64 KiB, and the module starts with 1,280.
for (const [pages, cause] of [[1000, /ran out of memory/], [1300, /refused/]] as const)
  test(`with ${pages} pages of memory, a run is undecided`, async (t) => {
    const cramped = await launch([`--js-flags=--wasm-max-mem-pages=${pages}`]);
    t.after(() => cramped.close());
    await visit(cramped, server, {}, async (page) => {
      await arrive(page);
      await write(page, "hid x, y: 0..1023;\nshow { reveal x * y mod 1009 };");
      assert.equal(await run(page), "undecided");
      assert.match(await (await page.isVisible("iframe") ? reportText(page) : page.innerText("#report")), cause);
    });
  });

test("a module that does not load is undecided", () =>
  visit(browser, server, {}, async (page) => {
    await page.route("**/*.wasm", (route) => route.fulfill({ status: 404 }));
    await arrive(page);
    assert.equal(await settled(page), "undecided");
    assert.match(await page.innerText("#report"), /could not be loaded: the server answered 404/);
  }));

// Editing

scenario("words have colours and are completed", async (page) => {
  await write(page, 'wire w: bool; vis wire: 0..7; /* if\nfi */ print "do": bayes(P, sum); // od\nhid secret: bool;\n');
  assert.deepEqual(await texts(page, ".sp-keyword"), ["wire", "vis", "print", "hid"]);
  assert.deepEqual(await texts(page, ".sp-builtin"), ["bool", "bayes", "bool"]);
  assert.deepEqual(await texts(page, ".sp-comment"), ["/* if", "fi */", "// od"]);
  assert.deepEqual(await texts(page, ".sp-number, .sp-string"), ["0", "7", '"do"']);
  await page.keyboard.type("shannon_");
  await shows(page, ".cm-tooltip-autocomplete", /shannon_capacity\(P\)/);
  await page.keyboard.type(" secr");
  await shows(page, ".cm-tooltip-autocomplete", /^secret$/);
});

scenario("Format lays a program out, and leaves one with a syntax error alone", async (page) => {
  await write(page, "hid  h:bool ;");
  await page.click("#format");
  await shows(page, ".cm-line", /^hid h: bool;$/);
  await write(page, "hid  h:");
  await page.click("#format");
  await shows(page, "#notice", /not formatted.*expected/);
  assert.equal(await editorText(page), "hid  h:");
});

// Keeping work

scenario("work survives a reload and other files, until it is discarded", async (page) => {
  const original = await editorText(page);
  await write(page, FAILS);
  await create(page, "mine", HOLDS);
  await page.reload();
  assert.equal(await editorText(page), HOLDS);
  await page.selectOption("#menu", "examples/dining.sp");
  await page.selectOption("#menu", { label: "1. A one-time pad (edited)" });
  page.once("dialog", (dialog) => dialog.dismiss());
  await page.click("#discard");
  assert.equal(await editorText(page), FAILS);
  page.on("dialog", (dialog) => dialog.accept());
  await page.click("#discard");
  await page.selectOption("#menu", "own/mine.sp");
  await page.click("#discard");
  await page.reload();
  assert.equal(await editorText(page), original);
  assert.deepEqual(await texts(page, '[label="Your files"]'), []);
});

scenario("a new file replaces none, and needs a plain name", async (page) => {
  await create(page, "mine", HOLDS);
  for (const [name, message] of [["mine.sp", /already have/], ["../x.sp", /cannot be a name/], ["-q", /cannot be a name/]] as const) {
    page.once("dialog", (dialog) => dialog.accept(name));
    await page.click("#new");
    assert.match(await page.innerText("#notice"), message);
    assert.equal(await editorText(page), HOLDS);
  }
});

scenario("two tabs see each other's edits", async (page) => {
  await page.selectOption("#menu", "tutorial/try.sp");
  await settled(page);
  const other = await page.context().newPage();
  await arrive(other);
  await other.selectOption("#menu", "tutorial/pad.sp");
  await write(other, FAILS);
  await reaches(page, "stale");
  await page.selectOption("#menu", "tutorial/pad.sp");
  await write(other, "// newer");
  await shows(page, ".cm-line", /newer/);
});

// A page is not told of its own writes, so this one misses an event as a cached page may.
scenario("a page that comes back from the cache shows what was written meanwhile", async (page) => {
  await page.evaluate(() => {
    localStorage.setItem("spc-playground:file:tutorial/pad.sp", "// newer");
    dispatchEvent(new PageTransitionEvent("pageshow", { persisted: true }));
  });
  assert.equal(await editorText(page), "// newer");
});

scenario("storage that is full is told of", async (page) => {
  await page.evaluate(() => {
    for (let size = 2 ** 23; size >= 1; size /= 2)
      try {
        localStorage.setItem(`f${size}`, "x".repeat(size));
      } catch {
        continue;
      }
  });
  assert.equal(await page.isVisible("#unsaved"), false);
  await write(page, FAILS);
  assert.equal(await page.isVisible("#unsaved"), true);
  assert.equal(await run(page), "fails");
});

// Links

scenario("a link holds a program and its imports, and replaces no work", async (page) => {
  await write(page, "// ⊑ 😀\nhid h: bool;\nproc P { reveal h }");
  await page.selectOption("#menu", "tutorial/try.sp");
  const main = 'import "pad.sp";\nassert { skip } [= P;';
  await write(page, main);
  const link = await shareLink(page);
  await visit(browser, server, {}, async (theirs) => {
    await arrive(theirs);
    await write(theirs, HOLDS);
    for (const newPage of [false, true]) {
      if (newPage) await theirs.goto("about:blank");
      await theirs.goto(link);
      await theirs.waitForURL(server.url);
      assert.equal(await editorText(theirs), main);
      assert.equal(await run(theirs), "fails");
      assert.deepEqual(await texts(theirs, '[label^="From link"] option'), ["pad.sp (link 1)", "try.sp (link 1)"]);
    }
    await theirs.selectOption("#menu", "link 1/pad.sp");
    assert.match(await editorText(theirs), /⊑ 😀/);
    await theirs.selectOption("#menu", "tutorial/pad.sp");
    assert.equal(await editorText(theirs), HOLDS);
  });
});

scenario("Copy puts the link on the clipboard", async (page) => {
  await page.click("#share");
  await page.click("#copy");
  await shows(page, "#copy", /Copied/);
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), await page.inputValue("#link"));
}, { permissions: ["clipboard-read", "clipboard-write"] });

scenario("a damaged or huge link gets a message", async (page) => {
  await write(page, HOLDS);
  const good = linkTo({ main: "a.sp", files: { "a.sp": FAILS } });
  const damaged = [
    good.slice(0, -3),
    good.slice(0, -20) + (good.at(-20) === "A" ? "B" : "A") + good.slice(-19),
    `${server.url}#program=%%`,
    ...[null, { main: "b.sp", files: { "a.sp": "" } }, { main: "a.sp", files: { "a.sp": 1 } }].map(linkTo),
    ...["--help", "../a.sp"].map((main) => linkTo({ main, files: { [main]: "" } })),
  ];
  const huge = [linkTo({ main: "a.sp", files: { "a.sp": " ".repeat(2e7) } }), good + "A".repeat(1e5)];
  for (const link of [...damaged, ...huge]) {
    await page.goto(link);
    await shows(page, "#notice", huge.includes(link) ? /too large/ : /damaged/);
    await page.click("#dismiss");
    assert.equal(await editorText(page), HOLDS);
  }
  await write(page, `// ${createHash("shake256", { outputLength: 60_000 }).digest("base64")}`);
  await page.click("#share");
  await shows(page, "#notice", /too large for a link/);
});

// Sending nothing

scenario("once loaded, it asks for nothing, and its policy would let it send nothing", async (page) => {
  const asked = server.requests.length;
  await write(page, FAILS);
  await run(page);
  await shareLink(page);
  const refusals = await page.evaluate(async () => {
    const attempt = `fetch(${JSON.stringify(location.href)}).then(() => "sent", () => "refused").then(postMessage)`;
    const worker = new Worker(URL.createObjectURL(new Blob([attempt])));
    return Promise.all([
      fetch("index.html").then(() => "sent", () => "refused"),
      new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data))),
    ]);
  });
  assert.deepEqual(refusals, ["refused", "refused"]);
  assert.deepEqual(server.requests.slice(asked), []);
});

scenario("the user's text stays text, and the report's links stay in its sandbox", async (page) => {
  await write(page, 'print "<img src=x><head>": 1;\nprint "<img src=y>" "<img src=z>";');
  await shows(page, "#problems", /error/);
  assert.equal(await page.locator("#problems img").count(), 0);
  await write(page, 'print "<img src=x><head>": 1;');
  await run(page);
  const report = page.frameLocator('iframe[sandbox=""]');
  assert.match(await report.locator("h3").innerText(), /<img src=x><head>/);
  await report.getByRole("link", { name: "line 1" }).click();
  assert.equal(await report.locator(":target").getAttribute("id"), "f1-1");
});

scenario("the licences and the source can be reached", async (page) => {
  await page.getByRole("link", { name: "Licences and source" }).click();
  await shows(page, "h1", /Licences/);
  const names = await texts(page, "summary");
  for (const name of ["spc", "glpk", "gmp", "mpfr4", "jansson", "emscripten", "musl", "@codemirror/view"]) assert.ok(names.includes(name), name);
  assert.match((await texts(page, "pre")).join(), /GNU GENERAL PUBLIC LICENSE\s+Version 3/);
  const links = await page.$$eval("li a", (all) => all.map((link) => (link as HTMLAnchorElement).href));
  const answers = await Promise.all(links.map((link) => fetch(link)));
  assert.deepEqual(answers.map(({ status }) => status), [200, 200, 200, 200, 200]);
  const input = Buffer.from((await answers[0]?.arrayBuffer()) ?? new ArrayBuffer(0));
  assert.match(execFileSync("tar", ["-tz"], { input, encoding: "utf8" }), /integrations\/playground\/module\.c/);
});

// Keyboards, phones and colours

scenario("the keyboard reaches everything, and Tab leaves the editor", async (page) => {
  const stops = new Set();
  for (let presses = 0; presses < 40 && !stops.has("report-body"); presses++) {
    await page.keyboard.press("Tab");
    // The report's frame has a process of its own, so nothing has the focus while it is on its way there.
    await page.waitForFunction(() => document.activeElement !== document.body);
    stops.add(await focused(page));
  }
  assert.deepEqual([...stops], ["menu", "run", "share", "lesson", "lesson-text", "next", "new", "format", "editor", "report-body"]);
  await write(page, ENDLESS);
  await page.keyboard.press("Control+Enter");
  await reaches(page, "running");
  await page.keyboard.press("Control+Shift+Enter");
  await reaches(page, "undecided");
  await write(page, FAILS);
  await page.keyboard.press("Control+Enter");
  await reaches(page, "fails");
  assert.equal(await editorText(page), FAILS);
});

scenario("a phone shows one pane at a time, and nothing is too wide", async (page) => {
  const fits = async (pane: string): Promise<void> => {
    assert.deepEqual(await page.locator("main > section:visible").evaluateAll((all) => all.map(({ id }) => id)), [pane]);
    const outside = await page.$$eval("button, select, section, a", (all) =>
      all.filter((each) => each.getBoundingClientRect().right > 340.5).map(({ outerHTML }) => outerHTML));
    assert.deepEqual(outside, []);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 340);
  };
  await fits("lesson");
  await page.getByRole("button", { name: "Program" }).tap();
  await fits("program");
  await write(page, FAILS);
  await page.tap("#run");
  await reaches(page, "fails");
  await fits("report");
  assert.match(await reportText(page), /1 fail/);
}, PHONE);

for (const [colorScheme, paper, keyword] of [["light", "rgb(255, 255, 255)", "rgb(122, 63, 209)"], ["dark", "rgb(15, 19, 25)", "rgb(196, 155, 255)"]] as const)
  scenario(`the page and the report are ${colorScheme} together`, async (page) => {
    for (const body of [page.locator("body"), page.frameLocator("iframe").locator("body")])
      assert.equal(await body.evaluate((element) => getComputedStyle(element).backgroundColor), paper);
    assert.equal(await page.$eval(".sp-keyword", (word) => getComputedStyle(word).color), keyword);
  }, { colorScheme });
