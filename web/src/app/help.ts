// The help dialog. Its tables of instructions are those of the manual, so the two cannot disagree.
import alvis from "../../../docs/alvis.md?raw";
import dvm from "../../../docs/dvm.md?raw";
import modula from "../../../docs/modula.md?raw";
import ramm from "../../../docs/ramm.md?raw";
import uvc from "../../../docs/uvc.md?raw";
import type { MachineName } from "../engine/api";
import { licences } from "../engine/parts";
import { openDialog } from "./dialog";
import { type Child, h, scroller, setText, table } from "./dom";
import { infoOf } from "./program";
import { shortcuts } from "./shortcuts";

const REFERENCES: Record<MachineName, { about: string; manual: string; sections: string[] }> = {
  ramm: {
    about:
      "A decimal computer for first-year students: 100 cells, and the registers A and Q. M is the cell that an instruction names.",
    manual: ramm,
    sections: ["The machine", "Assembly language"],
  },
  dvm: {
    about:
      "A machine of 128 bytes that shows how a computer boots, suspends and resumes. Its loader reads your kernel, and starts it with two numbers in R1 and R2.",
    manual: dvm,
    sections: ["Instructions", "Cells and operands"],
  },
  lilith: {
    about: "Niklaus Wirth's workstation of 1980, which is programmed in Modula-2.",
    manual: modula,
    sections: ["Types", "Standard procedures"],
  },
  alvis: {
    about:
      "Concurrent agents that talk through ports. A model can be run, or checked in every order that its agents might take.",
    manual: alvis,
    sections: ["Declarations", "Statements"],
  },
  uvc: {
    about:
      "The Universal Virtual Computer: 25 instructions, on which an archive's decoders run. Each operand is a segment and a register.",
    manual: uvc,
    sections: ["Instructions"],
  },
};

const STEPS = [
  "Choose a machine and an example, and press Run. The program reads the Input box.",
  "Step and Step back move through the run. What a move has changed is bold and underlined.",
  "Click a line's number to set a breakpoint. Click a register or a cell to change it.",
  "All that you edit is kept under My programs. Export saves object code and snapshots, and Open reads them.",
];

const EDITOR_KEYS = [
  { keys: "F9", does: "Set or clear a breakpoint on the cursor's line" },
  { keys: "Tab", does: "Indent, or go to the RAMM's next column" },
  { keys: "Escape, then Tab", does: "Leave the editor" },
  { keys: "Control+F", does: "Find and replace" },
  { keys: "Control+Space", does: "Complete a word" },
];

function inline(markdown: string): Child[] {
  const prose = (text: string) => text.replace(/\[([^\]]*)\]\([^)]*\)/g, "$1").replace(/\*+(\w+)\*+/g, "$1");
  return markdown.split("`").map((text, index) => (index % 2 ? h("code", {}, text) : prose(text)));
}

/** The first table under a heading. */
function tableOf(manual: string, heading: string): Child {
  const lines =
    /(^\|.*\n)+/m
      .exec(manual.split(`# ${heading}\n`)[1] ?? "")?.[0]
      .trim()
      .split("\n") ?? [];
  const cells = (line: string) =>
    line
      .split(/(?<!\\)\|/)
      .slice(1, -1)
      .map((cell) => cell.trim().replaceAll("\\|", "|"));
  const [headings, , ...rows] = lines.map(cells);
  return (
    headings && [
      h("h3", {}, heading),
      scroller(
        heading,
        table(
          heading,
          headings,
          rows.map((row) => row.map(inline)),
        ),
      ),
    ]
  );
}

function credits(): HTMLElement {
  const text = h("pre", { class: "wrapped" });
  const ontoggle = async () => setText(text, await licences());
  return h("details", { ontoggle }, h("summary", {}, "Licences"), text);
}

export function showHelp(machine: MachineName): void {
  const { about, manual, sections } = REFERENCES[machine];
  const keys = [...Object.values(shortcuts), ...EDITOR_KEYS].map(({ keys, does }) => [
    h("kbd", {}, keys.replace("Control", "Ctrl")),
    does,
  ]);
  openDialog(
    "Help",
    h(
      "ol",
      {},
      STEPS.map((step) => h("li", {}, step)),
    ),

    h("h3", {}, infoOf(machine).title),
    h("p", {}, about),
    sections.map((heading) => tableOf(manual, heading)),
    h("h3", {}, "Keys"),
    table("Keys", ["Key", "Does"], keys),
    credits(),
  ).classList.add("large");
}
