// Draws a Lilith's screen. Each dot is a square of whole pixels, unless there is room for less than that.
import { h } from "../../app/dom";

/** Rows from the top, with the leftmost dot in a byte's top bit. 1 is black. */
export interface Dots {
  width: number;
  height: number;
  dots: Uint8Array;
}

export type Scale = "fit" | number;

const [BLACK, WHITE] = [0xff000000, 0xffffffff];

/** Up to this share of the room is given up for whole pixels. */
const WORTH_OF_CRISPNESS = 0.2;

export class Display {
  readonly canvas = h("canvas", { width: 768, height: 592, role: "img" });
  /** Holds the canvas, and whatever is laid over it. */
  readonly glass = h("div", { class: "glass" }, this.canvas);
  readonly element: HTMLElement;
  private scale: Scale = "fit";
  private waiting: Dots | undefined;

  constructor(label: string) {
    this.canvas.ariaLabel = label;
    this.element = h("div", { class: "monitor", role: "group", "aria-label": `${label}, frame` }, this.glass);
    new ResizeObserver(() => this.fit()).observe(this.element);
  }

  /** Only the latest is drawn, when the browser next paints. */
  show(screen: Dots): void {
    if (!this.waiting) requestAnimationFrame(() => this.paint());
    this.waiting = screen;
  }

  setScale(scale: Scale): void {
    this.scale = scale;
    if (scale === "fit") this.element.removeAttribute("tabindex");
    else this.element.tabIndex = 0;
    this.fit();
  }

  /** The dot under the pointer, or the nearest to it. */
  dotAt({ clientX, clientY }: MouseEvent): { x: number; y: number } {
    const box = this.canvas.getBoundingClientRect();
    const dot = (share: number, count: number) => Math.min(Math.max(Math.floor(share * count), 0), count - 1);
    return {
      x: dot((clientX - box.left) / box.width, this.canvas.width),
      y: dot((clientY - box.top) / box.height, this.canvas.height),
    };
  }

  png(): Promise<Uint8Array> {
    this.paint();
    return new Promise((resolve, reject) =>
      this.canvas.toBlob(async (blob) => {
        if (blob) resolve(new Uint8Array(await blob.arrayBuffer()));
        else reject(new Error("The screen could not be saved."));
      }),
    );
  }

  private paint(): void {
    if (!this.waiting) return;
    const { width, height, dots } = this.waiting;
    this.waiting = undefined;
    if (width !== this.canvas.width || height !== this.canvas.height) {
      Object.assign(this.canvas, { width, height });
      this.fit();
    }
    const image = new ImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer);
    for (let i = 0; i < pixels.length; i++)
      pixels[i] = ((dots[i >> 3] ?? 0) << (i & 7)) & 0x80 ? BLACK : WHITE;
    this.canvas.getContext("2d")?.putImageData(image, 0, 0);
  }

  private fit(): void {
    const { width, height } = this.canvas;
    const room = Math.min(this.element.clientWidth / width, this.element.clientHeight / height);
    let pixels = devicePixelRatio * (this.scale === "fit" ? room : this.scale); // to a dot
    const whole = this.scale === "fit" ? Math.floor(pixels) : Math.max(Math.round(pixels), 1);
    const isCrisp = this.scale !== "fit" || whole >= pixels * (1 - WORTH_OF_CRISPNESS);
    if (isCrisp) pixels = whole;
    this.canvas.style.width = `${(width * pixels) / devicePixelRatio}px`;
    this.canvas.style.imageRendering = isCrisp ? "pixelated" : "auto";
  }
}
