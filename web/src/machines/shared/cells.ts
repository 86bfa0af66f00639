// A small memory as a grid. The arrow keys move among its cells, and the chosen one can be given a new value.
import { h, setAttributes, setText, unseen } from "../../app/dom";
import { reason } from "../../app/words";
import type { Workbench } from "../part";
import "./cells.css";

export interface CellLook {
  text: string;
  /** Stands above the value. */
  label: string;
  /** Classes of cells.css, or the machine's own. */
  classes: readonly (string | false)[];
  /** Says in words what the classes show. */
  notes: readonly (string | false)[];
}

interface Slot {
  element: HTMLElement;
  label: HTMLElement;
  value: HTMLElement;
  description: string;
}

export function legend(entries: readonly [className: string, meaning: string][]): HTMLElement {
  const entry = ([name, meaning]: [string, string]) =>
    h("li", {}, h("span", { class: `swatch ${name}` }), meaning);
  return h("ul", { class: "legend", "aria-label": "Key" }, entries.map(entry));
}

export class CellGrid {
  readonly element: HTMLElement;
  private readonly body = h("tbody");
  private readonly about = h("span", { class: "muted" });
  private readonly field = h("input", { "aria-label": "New value", size: 6, autocomplete: "off" });
  private readonly form: HTMLElement;
  private slots: Slot[] = [];
  private chosen = 0;
  private shown = { steps: 0, texts: [] as string[], changed: [] as boolean[] };

  constructor(
    private readonly bench: Workbench,
    name: string,
    private readonly columns: number,
    private readonly spell: (address: number) => string,
  ) {
    const heading = (column: number) => h("th", { scope: "col" }, `+${column}`);
    const headings = Array.from({ length: columns }, (_, column) => heading(column));
    const grid = h(
      "table",
      { role: "grid", "aria-label": name, onkeydown: (event) => this.press(event) },
      h("thead", {}, h("tr", {}, h("th", { scope: "col" }, unseen("Address")), headings)),
      this.body,
    );
    const set = h("button", { type: "submit" }, "Set");
    const onsubmit = (event: Event) => void this.write(event);
    this.form = h("form", { class: "row", hidden: true, onsubmit }, this.field, set, this.about);
    this.element = h("div", { class: "cell-grid" }, h("div", { class: "scroller" }, grid), this.form);
  }

  /** Marks as changed what differs from the last cells that were shown. */
  show(cells: readonly CellLook[], steps: number): void {
    if (cells.length !== this.slots.length) this.lay(cells.length);
    const changed = this.compare(cells, steps);
    cells.forEach((cell, address) => {
      const slot = this.slots[address]!;
      const notes = [...cell.notes, changed[address] && "changed"].filter(Boolean);
      const name = `Cell ${this.spell(address)}${cell.label && ` (${cell.label})`}`;
      slot.description = [`${name}: ${cell.text}`, ...notes].join(", ");
      setText(slot.label, cell.label);
      setText(slot.value, cell.text);
      slot.value.classList.toggle("changed", changed[address]);
      setAttributes(slot.element, {
        class: cell.classes.filter(Boolean).join(" "),
        "aria-label": slot.description,
        title: slot.description,
      });
    });
    setText(this.about, this.slots[this.chosen]!.description);
  }

  private compare(cells: readonly CellLook[], steps: number): boolean[] {
    const texts = cells.map((cell) => cell.text);
    const old = this.shown;
    const differs = texts.map((text, address) => text !== (old.texts[address] ?? text));
    const isSame = steps === old.steps && !differs.includes(true) && texts.length === old.texts.length;
    this.shown = { steps, texts, changed: isSame ? old.changed : differs.map((each) => each && steps > 0) };
    return this.shown.changed;
  }

  private lay(count: number): void {
    this.chosen = 0;
    this.slots = Array.from({ length: count }, (_, address) => {
      const [label, value] = [h("span", { class: "label" }), h("span", { class: "value" })];
      const element = h("td", { role: "gridcell", tabindex: address ? -1 : 0 }, label, " ", value);
      element.addEventListener("focus", () => this.choose(address));
      element.addEventListener("dblclick", () => this.field.focus());
      return { element, label, value, description: "" };
    });
    this.body.replaceChildren();
    for (let first = 0; first < count; first += this.columns) {
      const cells = this.slots.slice(first, first + this.columns).map((slot) => slot.element);
      this.body.append(h("tr", {}, h("th", { scope: "row" }, this.spell(first)), cells));
    }
  }

  private choose(address: number): void {
    setAttributes(this.slots[this.chosen]!.element, { tabindex: -1, "aria-selected": null });
    setAttributes(this.slots[address]!.element, { tabindex: 0, "aria-selected": true });
    this.chosen = address;
    this.form.hidden = false;
    setText(this.about, this.slots[address]!.description);
  }

  private press(event: KeyboardEvent): void {
    const column = this.chosen % this.columns;
    const distances: Record<string, number> = {
      ArrowLeft: -1,
      ArrowRight: 1,
      ArrowUp: -this.columns,
      ArrowDown: this.columns,
      Home: -column,
      End: this.columns - 1 - column,
    };
    const distance = distances[event.key];
    if (event.altKey || event.ctrlKey || event.metaKey || (distance === undefined && event.key !== "Enter"))
      return;
    event.preventDefault();
    (distance === undefined ? this.field : this.slots[this.chosen + distance]?.element)?.focus();
  }

  private async write(event: Event): Promise<void> {
    event.preventDefault();
    try {
      await this.bench.engine.write(this.spell(this.chosen), this.field.value.trim());
      this.field.value = "";
      this.slots[this.chosen]?.element.focus();
    } catch (error) {
      this.bench.notify(reason(error), "error");
    }
  }
}
