// The calls that are under way, and the variables that the chosen one can see.
import { fill, h, table } from "../app/dom";
import type { Runner } from "../app/runner";
import { attempt } from "../app/messages";
import type { Frame } from "../engine/api";
import type { Panel } from "../machines/part";
import { Changes, NOT_STARTED, changeButton } from "./values";

export function variablesPanel(runner: Runner): Panel {
  const { engine } = runner;
  const changes = new Changes(runner);
  const calls = h("select", { "aria-label": "Call", onchange: () => void attempt(showVariables) });
  const list = h("div");
  let frames: Frame[] = [];

  async function showVariables(): Promise<void> {
    const frame = Math.max(calls.selectedIndex, 0);
    const variables = await engine.variables(frame);
    changes.begin();
    const rows = variables.map(({ name, value, scope }) => {
      const key = scope === "global" ? name : `${frames.length - frame} ${name}`;
      return [
        h("code", {}, name),
        h("code", {}, changes.show(key, value)),
        h("span", { class: "muted" }, scope),
      ];
    });
    if (rows.length > 0) fill(list, table("Variables", ["Name", "Value", "Scope"], rows));
    else fill(list, h("p", { class: "empty" }, "There are no variables here."));
  }

  async function refresh(): Promise<void> {
    frames = runner.state.value ? await engine.frames() : [];
    fill(
      calls,
      frames.map(({ description }) => h("option", {}, description)),
    );
    // Those within the library or the operating system are of less interest.
    const own = frames.findIndex(({ line }) => line && line.file === runner.state.value?.line?.file);
    calls.selectedIndex = Math.max(own, 0);
    calls.hidden = frames.length < 2;
    if (runner.state.value) await showVariables();
    else fill(list, h("p", { class: "empty" }, NOT_STARTED));
  }

  const bar = h("div", { class: "row" }, calls, changeButton(engine, "a variable"));
  return { title: "Variables", element: h("div", { class: "stack" }, list, bar), refresh };
}
