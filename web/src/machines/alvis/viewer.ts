// Shows a drawing that may be larger than its box. It pans by scrolling or dragging, and zooms by buttons, keys,
// or the wheel with Ctrl, which is also how a touchpad tells of a pinch.
import { button, fill, h, scroller, setAttributes, svg, type Child } from "../../app/dom";
import type { Point } from "../shared/arrows";

const SCALE = { least: 0.02, mostUnasked: 1.3, most: 4, step: 1.3 };

const clamp = (value: number, least: number, most: number) => Math.min(Math.max(value, least), most);

export class Viewer {
  readonly element: HTMLElement;
  private readonly picture = svg("svg", { role: "img" });
  private readonly box: HTMLElement;
  private readonly note = h("p", { class: "empty" });
  private size = { width: 1, height: 1 };
  private scale = 1;
  private isZoomed = false;
  private followed: Point | undefined;

  /** Left to itself it fits the drawing in, but at no less than the scale at which that can be read. */
  constructor(
    name: string,
    private readonly readableScale: number,
  ) {
    this.box = scroller(name, this.picture);
    const control = (sign: string, label: string, action: () => void) =>
      button(sign, action, { class: "small", "aria-label": `${label}: ${name.toLowerCase()}`, title: label });
    const controls = h(
      "div",
      { class: "zoom" },
      control("+", "Zoom in", () => this.zoom(SCALE.step)),
      control("−", "Zoom out", () => this.zoom(1 / SCALE.step)),
      control("Fit", "Fit", () => this.zoom(this.fitting() / this.scale)),
    );
    this.element = h("div", { class: "viewer" }, this.note, this.box, controls);
    this.say("");
    this.listen();
    new ResizeObserver(() => this.settle()).observe(this.element);
  }

  /** In place of a drawing. */
  say(note: string): void {
    fill(this.note, note);
    this.element.classList.remove("drawn");
  }

  show(size: { width: number; height: number }, description: string, ...parts: Child[]): void {
    const isNew = size !== this.size;
    this.size = size;
    setAttributes(this.picture, { viewBox: `0 0 ${size.width} ${size.height}`, "aria-label": description });
    fill(this.picture, parts);
    this.element.classList.add("drawn");
    if (!isNew) return;
    this.isZoomed = false;
    this.followed = undefined;
    this.settle();
  }

  /** Keeps that point of the drawing in view. */
  follow(point: Point | undefined): void {
    this.followed = point;
    if (!point) return;
    const { box, scale } = this;
    const [x, y] = [point[0] * scale - box.clientWidth / 2, point[1] * scale - box.clientHeight / 2];
    if (Math.abs(x - box.scrollLeft) > box.clientWidth / 4) box.scrollLeft = x;
    if (Math.abs(y - box.scrollTop) > box.clientHeight / 4) box.scrollTop = y;
  }

  private fitting(): number {
    const { clientWidth, clientHeight } = this.element;
    return Math.min((clientWidth - 2) / this.size.width, (clientHeight - 2) / this.size.height);
  }

  private resize(scale: number): void {
    this.scale = scale;
    setAttributes(this.picture, { width: this.size.width * scale, height: this.size.height * scale });
  }

  private settle(): void {
    if (!this.isZoomed) this.resize(clamp(this.fitting(), this.readableScale, SCALE.mostUnasked));
    this.follow(this.followed);
  }

  /** What lies at that point of the window stays there. */
  private zoom(factor: number, about?: Point): void {
    const [frame, before] = [this.box.getBoundingClientRect(), this.picture.getBoundingClientRect()];
    const [x, y] = about ?? [frame.left + frame.width / 2, frame.top + frame.height / 2];
    this.isZoomed = true;
    this.resize(clamp(this.scale * factor, SCALE.least, SCALE.most));
    const after = this.picture.getBoundingClientRect();
    const grown = after.width / before.width;
    this.box.scrollBy(after.left + (x - before.left) * grown - x, after.top + (y - before.top) * grown - y);
  }

  private listen(): void {
    const { box } = this;
    box.addEventListener("wheel", (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.zoom(Math.exp(-clamp(event.deltaY, -25, 25) / 100), [event.clientX, event.clientY]);
    });
    box.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
      if (!ctrlKey && !metaKey && "+=-".includes(key)) this.zoom(key === "-" ? 1 / SCALE.step : SCALE.step);
    });
    this.picture.addEventListener("pointermove", (event) => {
      if (event.pointerType !== "mouse" || event.buttons !== 1) return;
      this.picture.setPointerCapture(event.pointerId);
      box.scrollBy(-event.movementX, -event.movementY);
    });
  }
}
