// A plain box in which one can write from the page's first moment, while CodeMirror is being unpacked.
import { h } from "../app/dom";
import type { EditorEvents, Shown } from "./editor";

export class PlainEditor {
  readonly element: HTMLTextAreaElement;
  /** What it was last asked to show. */
  file: Shown | undefined;

  constructor(events: EditorEvents) {
    const oninput = () => events.edited(this.element.value, this.file?.breakpoints ?? []);
    this.element = h("textarea", { "aria-label": "Program source", spellcheck: "false", oninput });
  }

  show(file: Shown): void {
    this.file = file;
    this.element.readOnly = file.readOnly;
    if (this.element.value !== file.text) this.element.value = file.text;
  }
}
