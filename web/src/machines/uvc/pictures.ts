// Shows decoded pictures: the rows of one as they arrive, and then the pages or frames of the whole view.
import { button, h, setEnabled, setText } from "../../app/dom";
import type { Band } from "./calls";

export interface Picture {
  url: string;
  /** In seconds, for a frame of an animation. */
  delay?: number;
}

const LARGEST_PREVIEW = 1 << 26; // pixels
const SMALLEST_SHOWN = 192; // pixels on the longer side
const LONGEST_SIDE = 1 << 14; // that every browser's canvas has

/** Browsers show a frame that asks for next to no time for a tenth of a second. */
const milliseconds = (delay = 0) => (delay > 0.01 ? 1000 * delay : 100);

export function paintBand(canvas: HTMLCanvasElement, band: Band): void {
  const { width, height, top, samples, sampleSize, lines } = band;
  if (width * height > LARGEST_PREVIEW || Math.max(width, height) > LONGEST_SIDE) return;
  if (top === 0) Object.assign(canvas, { width, height, hidden: false });
  const lineSize = 1 + width * samples * sampleSize;
  const image = new ImageData(width, lines.length / lineSize);
  const colourStep = samples < 3 ? 0 : sampleSize;
  for (let y = 0, to = 0; y < image.height; y++) {
    for (let x = 0, from = y * lineSize + 1; x < width; x++, from += samples * sampleSize) {
      for (let i = 0; i < 3; i++) image.data[to++] = lines[from + i * colourStep] ?? 0;
      image.data[to++] = samples % 2 ? 255 : (lines[from + (samples - 1) * sampleSize] ?? 0);
    }
  }
  canvas.getContext("2d")?.putImageData(image, 0, top);
}

export class Pictures {
  readonly element: HTMLElement;
  /** Of the picture that is shown. */
  index = 0;
  private readonly image = h("img", { class: "picture" });
  private readonly noun: string;
  private readonly place = h("span", { class: "muted", role: "status" });
  private readonly previous: HTMLButtonElement;
  private readonly next: HTMLButtonElement;
  private readonly player = button("Play", () => (this.timer ? this.stop() : this.play()));
  private timer: number | undefined;

  constructor(
    private readonly name: string,
    private readonly pictures: readonly Picture[],
    private readonly plays: number,
  ) {
    const isAnimation = pictures.length > 1 && pictures.some(({ delay }) => delay !== undefined);
    this.noun = isAnimation ? "frame" : "page";
    this.previous = button(`Previous ${this.noun}`, () => this.turn(-1));
    this.next = button(`Next ${this.noun}`, () => this.turn(1));
    const stage = h("div", { class: "stage scroller", role: "group", "aria-label": "Picture", tabindex: 0 });
    const zoom = button(
      "Actual size",
      () => zoom.setAttribute("aria-pressed", String(stage.classList.toggle("actual"))),
      { "aria-pressed": false },
    );
    const failure = "The picture was decoded, but this browser cannot show it. It can still be downloaded.";
    this.image.addEventListener("error", () => stage.replaceChildren(h("p", { class: "empty" }, failure)));
    this.image.addEventListener("load", () => this.magnify());
    stage.append(this.image);
    const paging = pictures.length > 1 && [isAnimation && this.player, this.previous, this.next, this.place];
    this.element = h("div", { class: "stack" }, stage, h("div", { class: "row" }, zoom, paging));
    this.show(0);
    if (isAnimation && !matchMedia("(prefers-reduced-motion: reduce)").matches) this.play();
  }

  stop(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    setText(this.player, "Play");
    this.place.ariaLive = "polite";
  }

  /** An icon would be lost in the panel. */
  private magnify(): void {
    const { naturalWidth, naturalHeight, style, classList } = this.image;
    const times = Math.floor(SMALLEST_SHOWN / Math.max(naturalWidth, naturalHeight));
    style.setProperty("--magnified", `${naturalWidth * times}px`);
    classList.toggle("small", times > 1);
  }

  private show(index: number): void {
    const total = this.pictures.length;
    const place = `${this.noun} ${index + 1} of ${total}`;
    this.index = index;
    this.image.src = this.pictures[index]?.url ?? "";
    this.image.alt = `${this.name}, as decoded${total > 1 ? `, ${place}` : ""}`;
    setText(this.place, place);
    setEnabled(this.previous, index > 0 || !!this.timer);
    setEnabled(this.next, index + 1 < total || !!this.timer);
  }

  private turn(by: number): void {
    this.stop();
    this.show(Math.min(Math.max(this.index + by, 0), this.pictures.length - 1));
  }

  private play(): void {
    let playsLeft = this.plays || Infinity;
    const wait = () => {
      this.timer = window.setTimeout(advance, milliseconds(this.pictures[this.index]?.delay));
    };
    const advance = () => {
      const index = (this.index + 1) % this.pictures.length;
      if (index === 0 && --playsLeft === 0) return this.turn(0);
      this.show(index);
      wait();
    };
    setText(this.player, "Hold");
    this.place.ariaLive = "off";
    if (this.index + 1 === this.pictures.length) this.show(0);
    wait();
  }
}
