// The registers, which are always in view.
import { fill, h } from "../app/dom";
import type { Runner } from "../app/runner";
import { Changes, NOT_STARTED, cell, changeButton } from "./values";

export function registersCard(runner: Runner): HTMLElement {
  const { engine } = runner;
  const changes = new Changes(runner);
  const box = h("div", { class: "scroller", tabindex: 0, role: "group", "aria-label": "Their values" });
  runner.state.watch((state) => {
    changes.begin();
    const cells = state?.registers.map(({ name, label, text }) =>
      cell(engine, name, label ?? name, changes.show(name, text)),
    );
    if (cells?.length) fill(box, h("dl", { class: "cells" }, cells));
    else fill(box, h("p", { class: "muted" }, state ? "None is in use yet." : NOT_STARTED));
  });
  return h(
    "section",
    { class: "card registers", "aria-label": "Registers" },
    h("div", { class: "card-head" }, h("h2", {}, "Registers"), changeButton(engine, "a register")),
    box,
  );
}
