// Memory, a page at a time, from the start of a region or from any address or name.
import { textInput } from "../app/dialog";
import { button, fill, h, setAttributes, setEnabled, setText } from "../app/dom";
import type { Runner } from "../app/runner";
import { reason } from "../app/words";
import type { Address, MemoryCell, Region } from "../engine/api";
import type { Panel } from "../machines/part";
import { Changes, NOT_STARTED, cell, changeButton } from "./values";

const PAGE = 128;

export function memoryPanel(runner: Runner): Panel {
  const { engine } = runner;
  const changes = new Changes(runner);
  let regions: Region[] = [];
  /** Null until the user chooses a place. */
  let chosen: Address | null = null;
  let cells: MemoryCell[] = [];

  const problem = h("p", { class: "bad", role: "alert", hidden: true });
  const list = h("div");
  const region: HTMLSelectElement = h("select", {
    "aria-label": "Region",
    onchange: () => void go(regions[region.selectedIndex]?.start),
  });
  const place = textInput();
  setAttributes(place, { "aria-label": "Go to an address or name", placeholder: "Go to…", size: 8 });
  const onsubmit = (event: Event) => {
    event.preventDefault();
    void go(place.value.trim());
  };
  const turn = (pages: number) => {
    const [first, second] = cells.map((each) => each.address);
    const cellSize = first && second ? second.offset - first.offset : 1;
    return go(first && { ...first, offset: Math.max(0, first.offset + pages * PAGE * cellSize) });
  };
  const earlier = button("Earlier", () => turn(-1));
  const later = button("Later", () => turn(1));

  async function go(to: Address | string | undefined): Promise<void> {
    if (!to) return;
    try {
      const [first] = await engine.memory(to, 1);
      if (!first) throw new Error("There is no memory there.");
      chosen = first.address;
      problem.hidden = true;
      await refresh();
    } catch (error) {
      problem.hidden = false;
      setText(problem, reason(error));
    }
  }

  function show({ name, label, text, address }: MemoryCell): HTMLElement {
    const element = cell(engine, name, [name, label && h("b", {}, ` ${label}`)], changes.show(name, text));
    const next = runner.state.value?.next.address;
    if (next?.space === address.space && next.offset === address.offset) {
      setAttributes(element, { class: "current", "aria-current": "step" });
    }
    return element;
  }

  async function refresh(): Promise<void> {
    if (!runner.state.value) {
      chosen = null;
      return void fill(list, h("p", { class: "empty" }, NOT_STARTED));
    }
    const names = (all: Region[]) => all.map(({ name }) => name).join();
    const found = await engine.regions();
    if (names(found) !== names(regions))
      fill(
        region,
        found.map(({ name }) => h("option", {}, name)),
      );
    regions = found;
    region.hidden = regions.length < 2;
    const from = chosen ?? regions[0]?.start;
    const read = from ? await engine.memory(from, PAGE + 1) : [];
    cells = read.slice(0, PAGE);
    setEnabled(earlier, (from?.offset ?? 0) > 0);
    setEnabled(later, read.length > PAGE);
    changes.begin();
    if (cells.length > 0) fill(list, h("dl", { class: "cells memory" }, cells.map(show)));
    else fill(list, h("p", { class: "empty" }, "No memory is in use yet."));
  }

  const bar = h(
    "div",
    { class: "row" },
    region,
    h("form", { onsubmit }, place),
    earlier,
    later,
    changeButton(engine, "a cell"),
  );
  return { title: "Memory", element: h("div", { class: "stack" }, bar, problem, list), refresh };
}
