// A row of tabs that the arrow keys move along.
import { fill, h, setAttributes, uniqueId } from "./dom";

export class Tabs {
  readonly list: HTMLElement;
  private titles: readonly string[] = [];

  /** `panel` is the one element in which whatever is chosen appears. */
  constructor(
    label: string,
    private readonly panel: HTMLElement,
    private readonly choose: (title: string) => void,
  ) {
    setAttributes(panel, { id: uniqueId(), role: "tabpanel" });
    const onkeydown = (event: KeyboardEvent) => this.move(event);
    this.list = h("div", { class: "tabs", role: "tablist", "aria-label": label, onkeydown });
  }

  show(titles: readonly string[], chosen: string): void {
    if (titles.join("\n") !== this.titles.join("\n"))
      fill(
        this.list,
        titles.map((title) => this.tab(title)),
      );
    this.titles = titles;
    [...this.list.children].forEach((tab, index) => {
      const selected = titles[index] === chosen;
      setAttributes(tab, { "aria-selected": selected, tabindex: selected ? 0 : -1 });
      if (selected) this.panel.setAttribute("aria-labelledby", tab.id);
    });
  }

  private tab(title: string): HTMLElement {
    const onclick = () => this.choose(title);
    return h(
      "button",
      { type: "button", role: "tab", id: uniqueId(), "aria-controls": this.panel.id, onclick },
      title,
    );
  }

  private move(event: KeyboardEvent): void {
    const tabs = [...this.list.querySelectorAll("button")];
    const at = tabs.findIndex((tab) => tab === event.target);
    const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    tabs.at(to)?.focus();
    tabs.at(to)?.click();
  }
}
