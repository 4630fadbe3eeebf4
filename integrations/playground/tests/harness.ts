// What the tests in the browser share: a server of the site under a sub-path, as on GitHub Pages,
// and visits to it. A visit fails if the page throws, or asks for anything but its own files.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";

const BASE = "/some/where/";
const TYPES: Record<string, string> = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
// It only ends a test that would hang.
const PATIENCE = 120_000;

export interface Server {
  url: string;
  requests: string[];
  close(): void;
}

export async function serve(folder: string): Promise<Server> {
  const requests: string[] = [];
  const server = createServer((request, response) => {
    const path = new URL(request.url ?? "", "http://localhost").pathname;
    const file = decodeURIComponent(path.slice(BASE.length)) || "index.html";
    requests.push(`${request.method} ${request.url}`);
    (path.startsWith(BASE) ? readFile(join(folder, file)) : Promise.reject(new Error())).then(
      (body) => response.writeHead(200, { "content-type": TYPES[extname(file)] ?? "application/octet-stream" }).end(body),
      () => response.writeHead(404).end(),
    );
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}${BASE}`;
  return { url, requests, close: () => server.close().closeAllConnections() };
}

export function launch(args: string[] = []): Promise<Browser> {
  const name = process.env.CHROMIUM ?? "chromium";
  const executablePath = execFileSync("sh", ["-c", 'command -v "$0"', name], { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic", ...args] });
}

/** `body` gets a blank page in a new profile. */
export async function visit(
  browser: Browser,
  server: Server,
  options: BrowserContextOptions,
  body: (page: Page) => Promise<void>,
): Promise<void> {
  const context = await browser.newContext({ viewport: { width: 1400, height: 900 }, ...options });
  const faults: string[] = [];
  context.setDefaultTimeout(PATIENCE);
  context.on("weberror", (error) => faults.push(String(error.error())));
  context.on("request", (request) => {
    const url = request.url().replace(/#.*/, "");
    const isOwnFile = url.startsWith(server.url) && !url.includes("?") && request.method() === "GET";
    if (!isOwnFile && !/^(blob|data):/.test(url)) faults.push(`${request.method()} ${url}`);
  });
  try {
    await body(await context.newPage());
    assert.deepEqual(faults, []);
  } finally {
    await context.close();
  }
}

export const reaches = (page: Page, state: string): Promise<void> =>
  page.locator(`#report[data-state="${state}"]`).waitFor({ state: "attached" });

/** The state of the report once the run has ended. */
export async function settled(page: Page): Promise<string | null> {
  await page.locator('#report[data-state]:not([data-state="running"])').waitFor({ state: "attached" });
  return page.locator("#report").getAttribute("data-state");
}

export async function run(page: Page): Promise<string | null> {
  await page.click("#run");
  return settled(page);
}

export async function write(page: Page, text: string): Promise<void> {
  await page.focus(".cm-content");
  await page.keyboard.press("Control+a");
  await page.keyboard.insertText(text);
}

export async function create(page: Page, name: string, text: string): Promise<void> {
  page.once("dialog", (dialog) => dialog.accept(name));
  await page.click("#new");
  await write(page, text);
}

/** Of a text that is short enough to be drawn whole. */
export const editorText = (page: Page): Promise<string> =>
  page.$$eval(".cm-line", (lines) => lines.map((line) => line.textContent).join("\n"));

/** Such as "12 leak". */
export const badges = (page: Page): Promise<string[]> =>
  page.$$eval(".cm-line", (lines) =>
    lines.flatMap((line, at) => [...line.querySelectorAll(".badge")].map((badge) => `${at + 1} ${badge.getAttribute("data-words")}`)),
  );

export const reportText = (page: Page): Promise<string> => page.frameLocator("#report iframe").locator("body").innerText();

export async function shareLink(page: Page): Promise<string> {
  await page.click("#share");
  await page.locator("#sharing[open]").waitFor();
  const link = await page.inputValue("#link");
  await page.keyboard.press("Escape");
  return link;
}
