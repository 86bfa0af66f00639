// The dialog that lists the user's programs, and the making of a new one.
import type { MachineName } from "../engine/api";
import { ask, openDialog } from "./dialog";
import { button, fill, h, table } from "./dom";
import { infoOf, newProgram } from "./program";
import type { Kept } from "./shelf";
import type { Work } from "./work";

/** The least that builds, so that a new program does not begin with errors. */
const BEGINNINGS: Record<MachineName, string> = {
  ramm: "GO    NOP\n      HLT\n      END GO\n",
  dvm: "; The loader has put A in R1 and B in R2.\n\n        OUT  IO_NUM R1\n        JMR  KEXIT\n",
  lilith: "MODULE Main;\n\n  FROM InOut IMPORT WriteString, WriteLn;\n\nBEGIN\n  \nEND Main.\n",
  alvis: "agent Main {\n  null;\n}\n",
  uvc: "section: Main\n    STOP\n",
};

export function addNewProgram(work: Work): void {
  const { machine } = work.program.value;
  const name = (machine === "lilith" ? "Main" : "program") + infoOf(machine).extension;
  work.add(newProgram({ machine, title: "Untitled", files: [{ name, contents: BEGINNINGS[machine] }] }));
}

export function showPrograms(work: Work): void {
  const list = h("div", { class: "programs", tabindex: -1 });

  const rename = ({ program }: Kept) =>
    ask("Rename the program", "Title", program.title, (title) => {
      if (!title) throw new Error("A program needs a title.");
      if (program.id === work.program.value.id) work.edit({ title });
      else work.shelf.put({ ...(work.shelf.take(program.id) ?? program), title });
      render();
    });

  const remove = ({ program }: Kept) => {
    const confirm = () => {
      work.remove(program.id);
      question.close();
      render();
      list.focus();
    };
    const question: HTMLDialogElement = openDialog(
      "Delete the program?",
      h("p", {}, `“${program.title}” will be gone from this browser for good.`),
      h(
        "div",
        { class: "row" },
        button("Delete", confirm),
        button("Keep", () => question.close(), { autofocus: true }),
      ),
    );
  };

  const row = (kept: Kept) => {
    const { id, title, machine } = kept.program;
    const when = new Date(kept.changed).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
    const show = () => {
      work.showKept(id);
      dialog.close();
    };
    return [
      button(title, show, { class: "quiet title", "aria-current": id === work.program.value.id }),
      infoOf(machine).title,
      work.shelf.isStored(id) ? when : h("strong", { class: "bad" }, "Not stored"),
      [
        button("Rename", () => rename(kept), { class: "quiet", "aria-label": `Rename ${title}` }),
        button("Delete", () => remove(kept), { class: "quiet", "aria-label": `Delete ${title}` }),
      ],
    ];
  };

  function render(): void {
    const rows = work.shelf.list().map(row);
    if (rows.length === 0) fill(list, h("p", { class: "empty" }, "Whatever you edit or open is kept here."));
    else fill(list, table("Programs", ["Title", "Machine", "Changed", "Actions"], rows));
  }

  render();
  const note = "They are in this browser alone. Save a file of any that you must not lose.";
  const dialog = openDialog("My programs", list, h("p", { class: "muted" }, note));
  dialog.classList.add("large");
}
