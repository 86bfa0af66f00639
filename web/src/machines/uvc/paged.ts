// A table of any length: it shows a hundred rows at a time, and can be searched by name.
import { button, type Child, fill, h, scroller, setEnabled, setText, table } from "../../app/dom";

const PAGE = 100;
const WORTH_SEARCHING = 12;

export interface Columns<Item> {
  label: string;
  headings: readonly string[];
  name(item: Item): string;
  cells(item: Item): Child[];
}

export class PagedTable<Item> {
  readonly element: HTMLElement;
  private readonly box: HTMLElement;
  private readonly search = h("input", { type: "search", placeholder: "Filter by name" });
  private readonly place = h("span", { class: "muted" });
  private readonly earlier = button("Earlier", () => this.show(this.first - PAGE));
  private readonly later = button("Later", () => this.show(this.first + PAGE));
  private readonly paging = h("div", { class: "row" }, this.earlier, this.later, this.place);
  private first = 0;
  private accepts: (item: Item) => boolean = () => true;

  constructor(
    private readonly columns: Columns<Item>,
    private readonly items: readonly Item[],
  ) {
    this.box = scroller(`${columns.label}, list`);
    this.box.classList.add("listed");
    this.search.ariaLabel = `Filter ${columns.label.toLowerCase()} by name`;
    this.search.hidden = items.length < WORTH_SEARCHING;
    this.search.addEventListener("input", () => this.show(0));
    this.element = h("div", { class: "stack" }, this.search, this.box, this.paging);
    this.show(0);
  }

  filter(accepts: (item: Item) => boolean): void {
    this.accepts = accepts;
    this.show(0);
  }

  private show(first: number): void {
    const { label, headings, name, cells } = this.columns;
    const wanted = this.search.value.toLowerCase();
    const found = this.items.filter(
      (item) => this.accepts(item) && name(item).toLowerCase().includes(wanted),
    );
    const shown = found.slice(first, first + PAGE);
    this.first = first;
    fill(
      this.box,
      shown.length ? table(label, headings, shown.map(cells)) : h("p", { class: "empty" }, "None."),
    );
    this.box.scrollTop = 0;
    this.paging.hidden = found.length <= PAGE;
    setText(this.place, `${first + 1} to ${first + shown.length} of ${found.length.toLocaleString("en")}`);
    setEnabled(this.earlier, first > 0);
    setEnabled(this.later, first + PAGE < found.length);
  }
}
