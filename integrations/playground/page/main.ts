// The page: it opens files, and ties the buttons to the workspace, the editor and the checker.
import { Checker } from "./checker";
import { byId } from "./dom";
import { Editor } from "./editor";
import { decode, failureOf, formatCommand } from "./findings";
import { fragmentOf, LINK_PREFIX, programIn } from "./link";
import { drawLesson, drawMenu } from "./menu";
import { isFileName, isSource } from "./program";
import { Runner } from "./runner";
import { nameOf, OWN_FOLDER, sampleAt, Workspace } from "./workspace";

const [FIRST_SAMPLE = ""] = sampleAt.keys();
const tabs = [...document.querySelectorAll<HTMLElement>("#tabs button")];

const workspace = new Workspace(followOtherTab);
const editor = new Editor(save);
const checker = new Checker(editor);
const formatter = new Runner();
let path = "";
let shownText = ""; // of the open file, as this tab last read or wrote it

function tell(message: string): void {
  byId("notice-text").textContent = message;
  byId("notice").hidden = !message;
}

// A narrow screen has room for one pane.
function showPane(pane: string): void {
  document.body.dataset.pane = pane;
  for (const tab of tabs) tab.setAttribute("aria-pressed", String(tab.dataset.pane === pane));
}

function drawControls(): void {
  drawMenu(workspace, path);
  byId("file-name").textContent = nameOf(path);
  byId("discard").textContent = sampleAt.has(path) ? "Restore" : "Delete";
  byId<HTMLButtonElement>("discard").disabled = !workspace.isWritten(path);
  byId<HTMLButtonElement>("format").disabled = !isSource(path);
  byId("unsaved").hidden = workspace.isSaved;
}

function open(wanted: string): void {
  path = workspace.lastOpened = workspace.read(wanted) === undefined ? FIRST_SAMPLE : wanted;
  shownText = workspace.read(path) ?? "";
  formatter.stop();
  editor.open(path, shownText);
  drawControls();
  drawLesson(path, open);
  const program = workspace.program(path);
  checker.open(program);
  // The samples are known to be quick.
  const texts = new Set([...sampleAt.values()].map((sample) => sample.text));
  if (Object.values(program.files).every((text) => texts.has(text))) void checker.run();
  showPane(sampleAt.get(path)?.lesson && !workspace.isWritten(path) ? "lesson" : "program");
}

function save(text: string): void {
  workspace.write(path, (shownText = text));
  formatter.stop();
  drawControls();
  checker.update(workspace.program(path));
}

function followOtherTab(): void {
  if (workspace.read(path) !== shownText) return open(path);
  drawControls();
  checker.update(workspace.program(path));
}

function run(): void {
  showPane("report");
  void checker.run();
}

function createFile(): void {
  let number = 1;
  while (workspace.isWritten(`${OWN_FOLDER}/program-${number}.sp`)) number++;
  const given = prompt("Name the new program or data file:", `program-${number}.sp`)?.trim();
  if (!given) return;
  const name = given.includes(".") ? given : `${given}.sp`;
  if (!isFileName(name)) return tell(`“${given}” cannot be a name. Use letters, digits, - and _, as in my-protocol.sp.`);
  if (workspace.isWritten(`${OWN_FOLDER}/${name}`)) return tell(`You already have a file named ${name}.`);
  workspace.write(`${OWN_FOLDER}/${name}`, "");
  open(`${OWN_FOLDER}/${name}`);
  editor.focus();
}

function discard(): void {
  if (!confirm(sampleAt.has(path) ? `Drop your changes to ${nameOf(path)}?` : `Delete ${nameOf(path)}?`)) return;
  workspace.remove(path);
  open(path);
  byId("menu").focus();
}

async function format(): Promise<void> {
  const answer = await formatter.run(formatCommand(editor.text));
  if (!answer) return;
  if ("crash" in answer || answer.status) return tell(`The program was not formatted. ${failureOf(answer).split("\n")[0]}`);
  if (decode(answer.stdout) !== editor.text) editor.replace(decode(answer.stdout));
}

async function share(): Promise<void> {
  const field = byId<HTMLInputElement>("link");
  field.value = new URL(await fragmentOf(workspace.program(path)), location.href).href;
  byId("copy").textContent = "Copy";
  byId<HTMLDialogElement>("sharing").showModal();
  field.select();
}

async function copyLink(): Promise<void> {
  const field = byId<HTMLInputElement>("link");
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    byId("copy").textContent = "Copied";
  } catch {
    byId("copy").textContent = "Copy it by hand";
  }
}

// The fragment is dropped once the program is kept, so that a reload shows later edits.
async function followLink(): Promise<void> {
  if (!location.hash.startsWith(LINK_PREFIX)) return;
  open(workspace.adopt(await programIn(location.hash)));
  showPane("program");
  if (workspace.isSaved) history.replaceState(null, "", location.pathname + location.search);
}

/** The action, which clears the last notice and makes a new one if it fails. */
const told = (action: () => unknown) => async (): Promise<void> => {
  tell("");
  try {
    await action();
  } catch (error) {
    tell(error instanceof Error ? error.message : String(error));
  }
};

const actions = { run, stop: () => checker.stop(), new: createFile, discard, format, share, copy: copyLink, dismiss: () => {} };
for (const [id, action] of Object.entries(actions)) byId(id).onclick = told(action);
for (const tab of tabs) tab.onclick = () => showPane(tab.dataset.pane ?? "");
byId("menu").onchange = told(() => open(byId<HTMLSelectElement>("menu").value));
addEventListener("hashchange", told(followLink));
addEventListener("beforeunload", (event) => workspace.isSaved || event.preventDefault());
addEventListener(
  "keydown",
  (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    byId(event.shiftKey ? "stop" : "run").click();
  },
  { capture: true },
);

open(workspace.lastOpened ?? FIRST_SAMPLE);
void told(followLink)();
