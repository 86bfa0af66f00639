// The RAMM's two pictures of itself: the data path above the hundred cells, and the cells alone with their names.
import { button, fill, h, setEnabled, setText } from "../../app/dom";
import type { Panel, Workbench } from "../part";
import { CellGrid, legend, type CellLook } from "../shared/cells";
import { Stages } from "../shared/stages";
import { Contents, look } from "../shared/started";
import { Drawing } from "./drawing";
import { Phases } from "./phases";
import type { Phase, View } from "./view";

const twoDigits = (address: number) => String(address).padStart(2, "0");

function cellLooks(view: View, phase: Phase | undefined): CellLook[] {
  return view.cells.map(({ text, kind, label, instruction }, address) => {
    const use = phase?.access?.address === address && (phase.access.written ? "written" : "read");
    const isNext = address === view.pc && view.next !== undefined;
    return {
      text,
      label: label || instruction.split(" ")[0]!,
      classes: [kind === "unset" ? "blank" : kind, isNext && "next", use],
      notes: [kind, instruction, isNext && "next instruction", use],
    };
  });
}

function memoryGrid(bench: Workbench): { grid: CellGrid; element: HTMLElement } {
  const grid = new CellGrid(bench, "The hundred cells", 10, twoDigits);
  const key = legend([
    ["code", "Code"],
    ["data", "Data"],
    ["blank", "Unset"],
    ["next", "Next instruction"],
    ["read", "Read"],
    ["written", "Written"],
  ]);
  return { grid, element: h("div", { class: "ramm-memory" }, grid.element, key) };
}

export function memoryPanel(bench: Workbench): Panel {
  const { grid, element } = memoryGrid(bench);
  const contents = new Contents(element);
  async function refresh() {
    const view = await look<View>(bench, "ramm", "ramm_view");
    contents.show(view !== null);
    if (view) grid.show(cellLooks(view, view.last?.at(-1)), view.steps);
  }
  return { title: "Memory", element: contents.element, wide: true, refresh };
}

/** The units as they are before anything has been fetched. */
function atRest(view: View): Phase | undefined {
  const fetch = view.next?.[0];
  return fetch && { ...fetch, IR: "", moves: [], access: undefined };
}

function fullScreenButton(element: HTMLElement): HTMLElement {
  const toggle = () => (document.fullscreenElement ? document.exitFullscreen() : element.requestFullscreen());
  const control = button("Full screen", toggle, { class: "small", hidden: !document.fullscreenEnabled });
  element.addEventListener("fullscreenchange", () => {
    setText(control, document.fullscreenElement ? "Leave full screen" : "Full screen");
  });
  return control;
}

export function dataPathPanel(bench: Workbench): Panel {
  let view: View | null = null;
  let isToldAloud = false;
  const phases = new Phases(bench, draw);
  const asked = (move: (index: number) => Promise<void>) => (index?: number) => {
    isToldAloud = true;
    return move(index ?? 0);
  };
  const stages = new Stages(
    "Phases",
    ["Fetch", "Decode", "Execute"],
    asked((index) => phases.choose(index)),
  );
  const back = button(
    "Previous phase",
    asked(() => phases.back()),
    { class: "small" },
  );
  const forward = button(
    "Next phase",
    asked(() => phases.forward()),
    { class: "small" },
  );
  const drawing = new Drawing();
  const narration = h("p", { class: "narration" });
  const memory = memoryGrid(bench);
  const body = h("div", { class: "ramm-machine" });
  const controls = h("div", { class: "row" }, stages.element, back, forward);
  const foot = h("div", { class: "row" }, fullScreenButton(body));
  const contents = new Contents(fill(body, controls, drawing.element, narration, memory.element, foot));

  function narrate(phase: Phase | undefined, { pc }: View) {
    const { status, message } = bench.state.value ?? {};
    const heading = phase ? `${phase.name} at ${twoDigits(phase.at)}.` : "Ready.";
    const sentence = phase?.sentence ?? `The program is in memory, and pc holds its start, ${twoDigits(pc)}.`;
    const wait = status === "waiting" && h("em", {}, ` Waiting for input. ${message}`);
    fill(narration, h("strong", {}, heading), " ", sentence, wait);
    if (isToldAloud) bench.announce(`${heading} ${sentence}`);
    isToldAloud = false;
  }

  function draw() {
    if (!view) return;
    const phase = phases.phase;
    const shown = phase ?? atRest(view);
    if (shown) drawing.show(shown);
    stages.show(phases.index);
    setEnabled(back, phase !== undefined);
    setEnabled(forward, phases.canGoOn);
    narrate(phase, view);
    memory.grid.show(cellLooks(view, phase), view.steps);
  }

  async function refresh() {
    view = await look<View>(bench, "ramm", "ramm_view");
    contents.show(view !== null);
    phases.take(view);
    draw();
  }

  return { title: "Data path", element: contents.element, wide: true, refresh };
}
