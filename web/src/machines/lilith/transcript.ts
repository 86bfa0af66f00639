// The text that a live Lilith's terminal has shown, for screen readers and for copying.
import { h, scroller, setText } from "../../app/dom";

const LONGEST = 20_000; // characters that are kept
const LONGEST_SPOKEN = 600;
const MILLISECONDS_TO_GATHER = 250;

/** Carries out what erases, and drops the other control characters. */
function append(text: string, more: string): string {
  for (const piece of more.split(/(\p{Cc})/u)) {
    if (piece === "\b") text = text.slice(0, -1);
    else if (piece === "\n" || !/\p{Cc}/u.test(piece)) text += piece;
  }
  return text.slice(-LONGEST);
}

export class Transcript {
  readonly element: HTMLElement;
  private readonly summary = h("summary", {}, "Terminal text");
  private readonly shown = h("pre");
  private readonly box: HTMLElement;
  private readonly spoken = h("div", { class: "unseen", role: "log" });
  private text = "";
  private unspoken = "";
  private timer: number | undefined;

  constructor(label: string) {
    this.spoken.ariaLabel = label;
    this.box = scroller(`${label}, all text`, this.shown);
    const details = h("details", { ontoggle: () => this.flush() }, this.summary, this.box);
    this.element = h("div", { class: "transcript" }, details, this.spoken);
  }

  focus(): void {
    this.summary.focus();
  }

  clear(): void {
    this.text = this.unspoken = "";
    this.spoken.replaceChildren();
    this.flush();
  }

  add(more: string): void {
    this.text = append(this.text, more);
    this.unspoken = append(this.unspoken, more);
    this.timer ??= window.setTimeout(() => this.flush(), MILLISECONDS_TO_GATHER);
  }

  private flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    setText(this.shown, this.text);
    this.box.scrollTop = this.box.scrollHeight;
    if (this.unspoken) this.spoken.append(h("span", {}, this.unspoken.slice(-LONGEST_SPOKEN)));
    if (this.spoken.childElementCount > 50) this.spoken.firstElementChild?.remove();
    this.unspoken = "";
  }
}
