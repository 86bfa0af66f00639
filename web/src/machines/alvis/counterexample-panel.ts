// Steps through a counterexample: its steps in a table, beside the diagram and the graph as they are at each.
import {
  button,
  fill,
  h,
  reveal,
  scroller,
  setAttributes,
  setEnabled,
  table,
  type Child,
} from "../../app/dom";
import { reason } from "../../app/words";
import type { Panel, Workbench } from "../part";
import { look } from "../shared/started";
import { summaryOf, titleOf } from "./check-panel";
import type { Checker } from "./checker";
import { Diagram } from "./diagram";
import { GraphPicture } from "./graph";
import { nextInWords } from "./picture-panels";
import type { Counterexample, Replay } from "./replay";
import type { Failure, Live } from "./types";

/** Of a longer one, the table has the end. */
const MOST_ROWS = 1000;

/** A row stands for the moment before its step, and the last for the failure itself. */
function traceTable(failure: Failure, goTo: (step: number) => unknown) {
  const listed = failure.trace.slice(-MOST_ROWS);
  const first = failure.steps - listed.length;
  const link = (step: number, text: string) =>
    button(text, () => goTo(step), { class: "quiet", tabindex: -1 });
  const rows = listed.map(({ agent, line, text, effect }, index): Child[] => {
    const step = [`${agent}, line ${line}: `, h("code", {}, text), h("div", { class: "muted" }, effect)];
    return [link(first + index, String(first + index + 1)), step];
  });
  const element = table("Steps of the counterexample", ["No.", "Step"], rows);
  const waits = failure.waiting?.map(({ message }) => h("div", {}, message));
  const ending = h("td", {}, h("strong", { class: "bad" }, titleOf(failure)), waits);
  element.tBodies[0]!.append(h("tr", {}, h("td", {}, link(failure.steps, "Then")), ending));
  return { element, rowAt: (step: number) => element.tBodies[0]!.rows[step - first] };
}

export function counterexamplePanel(bench: Workbench, checker: Checker, replay: Replay): Panel {
  const goTo = (step: number) => replay.goTo(step).catch((error) => bench.notify(reason(error), "error"));
  let [present, last] = [0, 0];
  const backward = [button("Start", () => goTo(0)), button("Back", () => goTo(present - 1))];
  const forward = [button("Forward", () => goTo(present + 1)), button("End", () => goTo(last))];
  const slider = h("input", { type: "range", min: 0, "aria-label": "Place in the counterexample" });
  slider.addEventListener("input", () => goTo(slider.valueAsNumber));
  const counter = h("span");
  const caption = h("p", { class: "caption", "aria-live": "polite" });
  const [diagram, picture] = [new Diagram(), new GraphPicture()];
  const steps = scroller("Counterexample");
  const body = h(
    "div",
    { class: "alvis-picture" },
    h("div", { class: "row" }, backward, forward, slider, counter),
    caption,
    h("div", { class: "views" }, diagram.viewer.element, picture.viewer.element, steps),
  );
  const note = h("p");
  const begin = button("Show counterexample", () => followFirst(), { class: "primary" });
  const idle = h("div", { class: "empty stack", style: "align-items: center" }, note, begin);
  const element = h("div", { class: "alvis-counterexample" }, idle, body);
  let trace: ReturnType<typeof traceTable> | undefined;

  async function followFirst() {
    const check = checker.check.value;
    if (check.phase !== "done") return;
    await replay.follow({ failure: check.result.report.failures[0]!, ...check.result.counterexamples[0]! });
  }

  function markRow(step: number) {
    const [old, row] = [steps.querySelector(".current"), trace?.rowAt(step)];
    if (old) setAttributes(old, { class: null, "aria-current": null });
    if (row) setAttributes(row, { class: "current", "aria-current": "step" });
    if (row) reveal(row, steps);
  }

  function draw({ failure, graph }: Counterexample, live: Live) {
    [present, last] = [live.steps, failure.steps];
    for (const each of backward) setEnabled(each, present > 0);
    for (const each of forward) setEnabled(each, present < last);
    slider.max = String(last);
    if (!replay.isOnItsWay) slider.valueAsNumber = present;
    fill(counter, `${present} of ${last} steps taken`);
    const ending = h("strong", { class: "bad" }, `${titleOf(failure)}.`);
    const astray = "The run was changed, and has left the counterexample. Reset returns to it.";
    fill(caption, !live.isReplaying ? astray : present < last ? nextInWords(bench, live) : ending);
    diagram.show(live);
    if (graph) picture.show(graph, live);
    else picture.say("The search was cut short, so there is no graph to draw.");
    markRow(present);
  }

  async function refresh() {
    checker.ensure();
    const live = replay.followed.value && (await look<Live>(bench, "alvis", "alvis_live"));
    if (live && replay.followed.value) draw(replay.followed.value, live);
  }

  checker.check.watch((check) => {
    begin.hidden = check.phase !== "done" || !check.result.report.failures.length;
    fill(note, summaryOf(check), check.phase === "done" && begin.hidden && " There is no counterexample.");
  });
  replay.followed.watch((followed) => {
    const hadFocus = document.activeElement === begin;
    [idle.hidden, body.hidden] = [!!followed, !followed];
    trace = followed ? traceTable(followed.failure, goTo) : undefined;
    fill(steps, trace?.element);
    if (hadFocus) forward[0]?.focus();
  });
  return { title: "Counterexample", element, wide: true, refresh };
}
