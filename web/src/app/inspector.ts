// The side of the page that looks into the machine: the registers, and the tabs of panels below them.
import type { Attachment, Panel } from "../machines/part";
import { fill, h } from "./dom";
import { notify } from "./messages";
import type { Runner } from "./runner";
import { Tabs } from "./tabs";
import { reason } from "./words";

export class Inspector {
  private readonly box = h("div", { class: "panel scroller", tabindex: 0 });
  private readonly tabs = new Tabs("Panels", this.box, (title) => this.show(title));
  private readonly registers = h("div", { class: "registers-place" });
  readonly element = h(
    "div",
    { class: "inspector wide" },
    this.registers,
    h(
      "section",
      { class: "card", "aria-label": "Inspector" },
      h("div", { class: "card-head" }, this.tabs.list),
      this.box,
    ),
  );

  private panels: Panel[] = [];
  private shown: Panel | undefined;
  private refreshing = false;
  private due = false;

  constructor(private readonly runner: Runner) {
    for (const signal of [runner.state, runner.build]) signal.watch(() => void this.refresh());
  }

  arrange({ panels, without = [] }: Attachment, common: { registers: HTMLElement; panels: Panel[] }): void {
    const omitted = new Set<string>([...without, ...panels.map((panel) => panel.title)]);
    this.panels = [...panels, ...common.panels.filter((panel) => !omitted.has(panel.title))];
    // The width is the same for all its tabs, which would otherwise move from under the pointer.
    this.element.classList.toggle(
      "wide",
      panels.some((panel) => panel.wide),
    );
    fill(this.registers, !omitted.has("Registers") && common.registers);
    this.show(this.panels[0]?.title ?? "");
  }

  show(title: string): void {
    const panel = this.panels.find((each) => each.title === title);
    if (!panel) return;
    this.tabs.show(
      this.panels.map((each) => each.title),
      title,
    );
    if (panel !== this.shown) fill(this.box, panel.element).scrollTop = 0;
    this.shown = panel;

    void this.refresh();
  }

  private async refresh(): Promise<void> {
    this.due = true;
    if (this.refreshing) return;
    this.refreshing = true;
    while (this.due) {
      this.due = false;
      const { starts } = this.runner;
      try {
        await this.shown?.refresh?.();
      } catch (error) {
        // A panel that was asking about a machine which has gone meanwhile has done no wrong.
        if (!this.due && starts === this.runner.starts) notify(reason(error), "error");
      }
    }
    this.refreshing = false;
  }
}
