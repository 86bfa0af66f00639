// Turns a mouse, a pen or a finger into the Lilith's mouse, which has three buttons.
import type { Display } from "./display";
import { WHEEL_DOWN, WHEEL_UP } from "./keyboard";
import type { LiveEvent } from "./live";

export const [LEFT, MIDDLE, RIGHT] = [1, 2, 4];
const PIXELS_TO_A_NOTCH = 50;

export class Mouse {
  /** The button that a finger, a pen or a mouse's first button stands for. */
  firstButton = LEFT;
  private place = { x: 0, y: 0 };
  private pressed = 0;
  private keyed = 0;
  /** What the first button has stood for since it was pressed. */
  private meaning = LEFT;
  private rolled = 0;

  constructor(
    private readonly display: Display,
    surface: HTMLElement,
    private readonly send: (event: LiveEvent) => void,
  ) {
    surface.addEventListener("pointerdown", (event) => {
      this.meaning = event.ctrlKey ? MIDDLE : event.shiftKey ? RIGHT : this.firstButton;
      surface.setPointerCapture(event.pointerId);
    });
    for (const type of ["pointerdown", "pointermove", "pointerup", "pointercancel"] as const)
      surface.addEventListener(type, (event) => this.follow(event));
    for (const type of ["mousedown", "contextmenu", "auxclick", "mouseup"])
      surface.addEventListener(type, (event) => event.preventDefault());
  }

  hold(bits: number, isDown: boolean): void {
    const keyed = isDown ? this.keyed | bits : this.keyed & ~bits;
    if (keyed === this.keyed) return;
    this.keyed = keyed;
    this.tell();
  }

  roll({ deltaY, deltaMode }: WheelEvent): void {
    this.rolled += deltaMode ? Math.sign(deltaY) * PIXELS_TO_A_NOTCH : deltaY;
    if (Math.abs(this.rolled) < PIXELS_TO_A_NOTCH) return;
    this.send({ key: this.rolled < 0 ? WHEEL_UP : WHEEL_DOWN });
    this.rolled = 0;
  }

  private follow(event: PointerEvent): void {
    if (!event.isPrimary) return;
    const { buttons } = event; // in which the right comes before the middle
    if (event.type !== "pointercancel") this.place = this.display.dotAt(event);
    this.pressed = (buttons & 1 ? this.meaning : 0) | (buttons & 4 ? MIDDLE : 0) | (buttons & 2 ? RIGHT : 0);
    this.tell();
  }

  private tell(): void {
    this.send({ ...this.place, buttons: this.pressed | this.keyed });
  }
}
