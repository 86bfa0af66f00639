// Where a person sits at a live Lilith: its screen, keyboard and mouse, and its terminal's text.
import { button, type Child, h, setText, uniqueId } from "../../app/dom";
import type { Project } from "../../engine/api";
import type { Workbench } from "../part";
import { Display } from "./display";
import { keyNamed, listenToKeyboard } from "./keyboard";
import { LiveMachine, type Turn } from "./live";
import { LEFT, MIDDLE, Mouse, RIGHT } from "./mouse";
import { Transcript } from "./transcript";

const REAL_SPEED = 1_300_000; // steps a second
const CTRL_C = 3;

const TOUCH_KEYS = [
  ["Esc", "Escape"],
  ["Tab", "Tab"],
  ["←", "ArrowLeft", "Left"],
  ["↑", "ArrowUp", "Up"],
  ["↓", "ArrowDown", "Down"],
  ["→", "ArrowRight", "Right"],
] as const;

function choice(label: string, options: [text: string, value: number][], choose: (value: number) => void) {
  const items = options.map(([text, value]) => h("option", { value }, text));
  const element = h("select", { "aria-label": label, title: label }, items);
  element.addEventListener("change", () => choose(Number(element.value)));
  return element;
}

export class Seat {
  readonly element: HTMLElement;
  readonly display: Display;
  readonly machine: LiveMachine;
  /** Says what is shown while no live machine runs, or why it has ended. */
  readonly caption = h("p", { class: "muted", role: "status" });
  private readonly field: HTMLTextAreaElement;
  private readonly transcript: Transcript;
  private readonly mouse: Mouse;
  private takeKeyboard = () => {};
  private readonly holder = button("Hold", () => this.hold(this.machine.power.value === "running"));

  /** `name` starts the names of its parts, and `controls` go before its own. */
  constructor(
    private readonly bench: Workbench,
    name: string,
    controls: Child,
    private readonly onTurn: (turn: Turn) => void = () => {},
  ) {
    this.display = new Display(`${name} screen`);
    this.transcript = new Transcript(`${name} terminal`);
    this.machine = new LiveMachine(
      (turn) => this.take(turn),
      (message) => bench.notify(message, "error"),
    );
    const hint = h(
      "p",
      { id: uniqueId(), class: "muted" },
      "Keys go to the Lilith. Shift+Esc or F6 gives them back.",
    );
    this.field = h("textarea", {
      "aria-label": `${name} keyboard`,
      "aria-describedby": hint.id,
      autocapitalize: "off",
      autocomplete: "off",
      autocorrect: "off",
      spellcheck: "false",
    });
    this.display.glass.append(this.field);
    this.mouse = new Mouse(this.display, this.display.glass, (event) => this.machine.send(event));
    this.listen();

    const touch = this.touchControls();
    const top = h("div", { class: "row" }, controls, this.holder, this.settings());
    const foot = h("div", { class: "row foot" }, this.transcript.element, hint, this.caption);
    this.element = h("div", { class: "seat" }, top, touch, this.display.element, foot);
    this.machine.power.watch((power) => {
      const isOn = power === "running" || power === "held";
      this.element.dataset.power = power;
      this.field.hidden = hint.hidden = touch.hidden = this.holder.hidden = !isOn;
      this.caption.hidden = isOn;
      this.transcript.element.hidden = power === "off";
      setText(this.holder, power === "held" ? "Go on" : "Hold");
    });
  }

  async switchOn(project: Project): Promise<void> {
    this.transcript.clear();
    if (await this.machine.switchOn(project)) this.focus();
  }

  hold(isHeld: boolean): void {
    this.machine.hold(isHeld);
    if (!isHeld) this.focus();
  }

  /** Brings the screen into view, and gives it the keyboard. */
  focus(): void {
    // Where there is no room for all of the seat, the screen matters most.
    for (const part of [this.element, this.display.element]) part.scrollIntoView({ block: "nearest" });
    this.takeKeyboard();
  }

  private listen(): void {
    const { field, machine, mouse, display } = this;
    this.takeKeyboard = listenToKeyboard(field, {
      key: (key) => machine.send({ key }),
      button: (bit, isDown) => mouse.hold(bit, isDown),
      leave: () => this.transcript.focus(),
      refuse: (message) => this.bench.notify(message, "error"),
    });
    // A finger that points should not bring the tablet's keyboard up each time.
    display.glass.addEventListener("pointerdown", ({ pointerType }) => {
      if (pointerType === "mouse") this.takeKeyboard();
    });
    display.glass.addEventListener("wheel", (event) => {
      if (document.activeElement !== field || event.ctrlKey || display.element.hasAttribute("tabindex"))
        return;
      event.preventDefault();
      mouse.roll(event);
    });
  }

  private settings(): Child {
    const { display, machine } = this;
    const scales: [string, number][] = [
      ["Fit", 0],
      ["100%", 1],
      ["200%", 2],
      ["300%", 3],
    ];
    const paces: [string, number][] = [
      ["Fastest", 0],
      ["As in 1980", REAL_SPEED],
    ];
    const toggleFullScreen = () =>
      (document.fullscreenElement ? document.exitFullscreen() : this.element.requestFullscreen()).then(
        () => this.focus(),
        () => this.bench.notify("The browser did not allow the full screen."),
      );
    return h(
      "div",
      { class: "row settings" },
      choice("Pace of the live Lilith", paces, (speed) => (machine.speed = speed)),
      choice("Scale", scales, (scale) => display.setScale(scale || "fit")),
      document.fullscreenEnabled && button("Full screen", toggleFullScreen),
    );
  }

  /** What a tablet's keyboard and a finger lack. */
  private touchControls(): HTMLElement {
    const keepFocus = (event: Event) => event.preventDefault();
    const key = (label: string, code = 0, name?: string) =>
      button(label, () => this.machine.send({ key: code }), { "aria-label": name, onmousedown: keepFocus });
    const buttons: [string, number][] = [
      ["Left button", LEFT],
      ["Middle button", MIDDLE],
      ["Right button", RIGHT],
    ];
    return h(
      "div",
      { class: "row touch" },
      button("Keyboard", () => this.focus()),
      TOUCH_KEYS.map(([label, code, name]) => key(label, keyNamed(code), name)),
      key("Ctrl-C", CTRL_C),
      choice("A touch presses", buttons, (bit) => (this.mouse.firstButton = bit)),
    );
  }

  private take(turn: Turn): void {
    if (turn.screen) this.display.show(turn.screen);
    if (turn.text) this.transcript.add(turn.text);
    if (turn.lacking)
      this.bench.notify("The Lilith's keyboard has only ASCII, so some characters were left out.");
    if (turn.ending !== undefined) setText(this.caption, `Stopped: ${turn.ending || "the machine halted"}.`);
    this.display.glass.classList.toggle("pointing", turn.drawsPointer);
    this.onTurn(turn);
  }
}
