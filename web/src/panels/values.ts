// Shows registers, cells and variables with their changes marked, and lets the user set one.
import { field, form, openDialog, textInput } from "../app/dialog";
import { type Child, button, h, unseen } from "../app/dom";
import type { Engine } from "../engine/api";
import type { Workbench } from "../machines/part";

export const NOT_STARTED = "There is nothing to show until the program builds.";

/** Remembers what a panel showed before the machine's last move. */
export class Changes {
  private before = new Map<string, string>();
  private now = new Map<string, string>();
  private start = -1;
  private steps = -1;

  constructor(private readonly runner: Pick<Workbench, "starts" | "state" | "hasMoved">) {}

  /** To be called before each showing. */
  begin(): void {
    const { starts, state } = this.runner;
    const steps = state.value?.steps ?? -1;
    if (starts !== this.start || !this.runner.hasMoved) [this.before, this.now] = [new Map(), new Map()];
    else if (steps !== this.steps) [this.before, this.now] = [this.now, new Map()];
    [this.start, this.steps] = [starts, steps];
  }

  show(name: string, text: string): HTMLElement {
    const old = this.before.get(name) ?? text;
    this.before.set(name, old);
    this.now.set(name, text);
    if (old === text) return h("span", { class: "value" }, text);
    return h("span", { class: "value changed", title: `Was ${old}` }, text, unseen(" changed"));
  }
}

export function askForValue(engine: Engine, name = ""): void {
  const [place, value] = [textInput(name), textInput()];
  const submit = async () => {
    await engine.write(place.value.trim(), value.value.trim());
    dialog.close();
  };
  const dialog = openDialog(
    "Change a value",
    form("Set", submit, field("Register, address or name", place), field("New value", value)),
    h(
      "p",
      { class: "muted" },
      "The run goes on from here with the new value. Any later steps are forgotten.",
    ),
  );
  (name ? value : place).focus();
}

/** The way for a keyboard, which need then not stop at every cell. */
export function changeButton(engine: Engine, what: string): HTMLElement {
  return button("Change…", () => askForValue(engine), {
    class: "quiet small",
    "aria-label": `Change ${what}`,
  });
}

/** A name and its value, for a list of class "cells". */
export function cell(engine: Engine, name: string, label: Child, value: HTMLElement): HTMLElement {
  return h("div", { onclick: () => askForValue(engine, name) }, h("dt", {}, label), h("dd", {}, value));
}
