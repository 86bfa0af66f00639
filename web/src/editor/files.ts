// Adds, renames and removes the files of a program.
import { ask } from "../app/dialog";
import { notify } from "../app/messages";
import { MOST_FILES, infoOf } from "../app/program";
import type { Work } from "../app/work";

function checkName(work: Work, name: string): void {
  if (!/^[^/\\:]{1,100}$/.test(name))
    throw new Error("A file's name has 1 to 100 characters, and no slash or colon.");
  if (work.program.value.files.some((file) => file.name.toLowerCase() === name.toLowerCase())) {
    throw new Error(`The program already has a file called “${name}”.`);
  }
}

export function addFile(work: Work, show: (name: string) => void): void {
  ask("Add a file", "File name", `Other${infoOf(work.program.value.machine).extension}`, (name) => {
    const { files } = work.program.value;
    if (files.length >= MOST_FILES) throw new Error(`A program may have ${MOST_FILES} files.`);
    checkName(work, name);
    work.edit({ files: [...files, { name, contents: "" }] });
    show(name);
  });
}

export function renameFile(work: Work, old: string, show: (name: string) => void): void {
  ask("Rename the file", "File name", old, (name) => {
    if (name.toLowerCase() !== old.toLowerCase()) checkName(work, name);
    const { files, breakpoints } = work.program.value;
    work.edit({
      files: files.map((file) => (file.name === old ? { ...file, name } : file)),
      breakpoints: breakpoints.map((point) => (point.file === old ? { ...point, file: name } : point)),
    });
    show(name);
  });
}

export function removeFile(work: Work, name: string): void {
  const { id, files, breakpoints } = work.program.value;
  const removed = files.filter((file) => file.name === name);
  work.edit({
    files: files.filter((file) => file.name !== name),
    breakpoints: breakpoints.filter((point) => point.file !== name),
  });
  const undo = () => {
    work.showKept(id);
    const now = work.program.value;
    if (now.id === id && !now.files.some((file) => file.name === name))
      work.edit({ files: [...now.files, ...removed] });
  };
  notify(`Removed “${name}”.`, "note", { label: "Undo", action: undo });
}
