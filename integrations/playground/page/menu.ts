// The menu of files, with a group for each folder, and the lesson that goes with a file.
import { byId, make } from "./dom";
import { folderOf, nameOf, OWN_FOLDER, sampleAt, type Workspace } from "./workspace";

const GROUPS: Record<string, string> = { tutorial: "Tutorial", examples: "Examples", [OWN_FOLDER]: "Your files" };

const lessons = [...sampleAt].filter(([, sample]) => sample.lesson).map(([path]) => path);

function labelOf(path: string, workspace: Workspace): string {
  const sample = sampleAt.get(path);
  const label = sample?.lesson ? `${lessons.indexOf(path) + 1}. ${sample.lesson.title}` : nameOf(path);
  if (sample) return workspace.isWritten(path) ? `${label} (edited)` : label;
  return folderOf(path) === OWN_FOLDER ? label : `${label} (${folderOf(path)})`;
}

export function drawMenu(workspace: Workspace, open: string): void {
  const groups = new Map<string, HTMLOptGroupElement>();
  for (const path of workspace.paths()) {
    const folder = folderOf(path);
    const group = groups.get(folder) ?? make("optgroup", { label: GROUPS[folder] ?? `From ${folder}` });
    groups.set(folder, group);
    group.append(new Option(labelOf(path, workspace), path));
  }
  const menu = byId<HTMLSelectElement>("menu");
  menu.replaceChildren(...groups.values());
  menu.value = open;
}

export function drawLesson(path: string, open: (path: string) => void): void {
  const lesson = sampleAt.get(path)?.lesson;
  document.body.classList.toggle("has-lesson", Boolean(lesson));
  if (!lesson) return;
  const at = lessons.indexOf(path);
  byId("lesson-step").textContent = `Tutorial, ${at + 1} of ${lessons.length}`;
  byId("lesson-title").textContent = lesson.title;
  byId("lesson-text").innerHTML = lesson.html; // the project's own, from the build
  byId("lesson").scrollTop = 0;
  for (const [id, neighbour] of [["previous", lessons[at - 1]], ["next", lessons[at + 1]]] as const) {
    byId(id).hidden = !neighbour;
    byId(id).onclick = () => {
      if (neighbour) open(neighbour);
      byId("lesson-title").focus();
    };
  }
}
