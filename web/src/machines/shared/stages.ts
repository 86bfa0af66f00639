// A row of numbered stages, of which one is the present.
import { button, h, setAttributes } from "../../app/dom";
import "./stages.css";

export class Stages {
  readonly element: HTMLElement;
  private readonly items: HTMLElement[];

  /** With `choose`, each stage is a button. */
  constructor(label: string, names: readonly string[], choose?: (index: number) => unknown) {
    this.items = names.map((name, index) =>
      choose ? button(name, () => choose(index)) : h("span", {}, name),
    );
    const rows = this.items.map((item) => h("li", {}, item));
    this.element = h("ol", { class: "stages", "aria-label": label }, rows);
  }

  /** -1 is none. */
  show(present: number): void {
    this.items.forEach((item, index) => {
      setAttributes(item, { "aria-current": index === present ? "step" : null });
    });
  }
}
