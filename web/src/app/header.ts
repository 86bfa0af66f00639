// The top of the page: the choice of machine and example, and the buttons for files.
import type { MachineName } from "../engine/api";
import { machines } from "../engine/catalogue";
import { button, fill, h, setText } from "./dom";
import { icon } from "./icons";
import { attempt } from "./messages";
import { infoOf } from "./program";
import { keysFor } from "./shortcuts";
import { themeButton } from "./theme";
import type { Work } from "./work";

export type FileActions = Record<
  "create" | "programs" | "open" | "save" | "exports" | "share" | "help",
  () => unknown
>;

function choosers(work: Work): HTMLElement[] {
  const machine: HTMLSelectElement = h(
    "select",
    { id: "machine", onchange: () => work.showMachine(machine.value as MachineName) },
    machines.map(({ name, title }) => h("option", { value: name }, title)),
  );
  const chooseExample = () => {
    const chosen = infoOf(work.program.value.machine).examples.find(({ id }) => id === example.value);
    if (chosen) work.showExample(chosen);
  };
  const example: HTMLSelectElement = h("select", { id: "example", onchange: chooseExample });

  const own = h("option", { value: "", disabled: true });
  let listed: MachineName | undefined;
  work.program.watch((program) => {
    if (program.machine !== listed) {
      const options = infoOf(program.machine).examples.map(({ id, title }) =>
        h("option", { value: id }, title),
      );
      fill(example, own, options);
    }
    machine.value = listed = program.machine;
    setText(own, work.example ? "Choose one…" : `Yours: ${program.title}`);
    example.value = work.example?.id ?? "";
  });

  const labelled = (label: string, select: HTMLElement) =>
    h("div", { class: "choice" }, h("label", { for: select.id }, label), select);
  return [labelled("Machine", machine), labelled("Example", example)];
}

export function header(work: Work, actions: FileActions): HTMLElement {
  const quiet = (label: string, action: () => unknown, more = {}) =>
    button(label, () => attempt(action), { class: "quiet", ...more });
  return h(
    "header",
    { class: "top" },
    h("h1", {}, icon("vitrine"), "Vitrine"),
    choosers(work),
    h(
      "div",
      { class: "file-actions" },
      quiet("New", actions.create),
      quiet("Open", actions.open, keysFor("open")),
      quiet("Save", actions.save, keysFor("save")),
      quiet("Export", actions.exports, { title: "Object code, snapshot, listing and output" }),
      quiet("Share", actions.share),
      quiet("My programs", actions.programs),
      quiet("Help", actions.help, keysFor("help")),
      themeButton(),
    ),
  );
}
