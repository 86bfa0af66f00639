// The panels of the diagram and of the state graph. Each can show a table in place of its drawing.
import { button, fill, h, scroller, setText, type Child } from "../../app/dom";
import { count, reason } from "../../app/words";
import type { Panel, Workbench } from "../part";
import { legend } from "../shared/cells";
import { Contents, look } from "../shared/started";
import { summaryOf } from "./check-panel";
import type { Checker } from "./checker";
import { Diagram, diagramTables } from "./diagram";
import { contentsOf, GraphPicture, graphTable, stateIn } from "./graph";
import type { Replay } from "./replay";
import type { Graph, GraphState, Live, Report } from "./types";

/** A drawing, or else tables, which are made only while they are shown. */
function eitherWay(name: string, drawing: HTMLElement, redraw: () => void) {
  const tables = scroller(`${name} as a table`);
  tables.hidden = true;
  const toggle = button("As table", () => {
    [drawing.hidden, tables.hidden] = [tables.hidden, drawing.hidden];
    toggle.ariaPressed = String(drawing.hidden);
    redraw();
  });
  toggle.ariaPressed = "false";
  const tabulate = (make: () => Child) => tables.hidden || fill(tables, make());
  return { toggle, tables, tabulate };
}

export function nextInWords(bench: Workbench, live: Live): Child {
  const { message = "" } = bench.state.value ?? {};
  return live.next ? [h("strong", {}, "Next. "), live.next] : [h("strong", {}, "No step follows. "), message];
}

export function diagramPanel(bench: Workbench): Panel {
  let live: Live | null = null;
  const diagram = new Diagram();
  const caption = h("p", { class: "caption" });
  const { toggle, tables, tabulate } = eitherWay("Diagram", diagram.viewer.element, draw);
  const choices = h("div", { class: "choices" });
  const chooser = h("details", {}, h("summary", {}, "Choose the next step yourself"), choices);
  const head = h("div", { class: "head" }, caption, toggle);
  const key = legend([
    ["due", "Next step"],
    ["taken", "Call under way"],
  ]);
  const foot = h("div", { class: "foot" }, chooser, key);
  const contents = new Contents(
    h("div", { class: "alvis-picture" }, head, diagram.viewer.element, tables, foot),
  );

  /** The buttons are kept and renamed, so that the keyboard's focus stays among them. */
  function offer(steps: string[]) {
    while (choices.children.length > steps.length) {
      if (choices.lastChild === document.activeElement) chooser.querySelector("summary")?.focus();
      choices.lastChild?.remove();
    }
    steps.forEach((step, index) => {
      const take = () =>
        bench.engine.command(`choose ${index + 1}`).catch((error) => bench.notify(reason(error), "error"));
      setText(choices.children[index] ?? choices.appendChild(button("", take)), step);
    });
  }

  function draw() {
    const shown = live;
    if (!shown) return;
    caption.ariaLive = bench.state.value?.status === "running" ? "off" : "polite";
    fill(caption, nextInWords(bench, shown));
    diagram.show(shown);
    tabulate(() => diagramTables(shown));
    chooser.hidden = shown.isReplaying;
    offer(shown.choices);
  }

  async function refresh() {
    live = await look<Live>(bench, "alvis", "alvis_live");
    contents.show(live !== null);
    draw();
  }
  return { title: "Diagram", element: contents.element, wide: true, refresh };
}

function extentOf(graph: Graph, report: Report): string {
  const whole = `${count(report.states, "state")} and ${count(report.transitions, "transition")}`;
  const deadlocks = report.real_deadlocks ? count(report.real_deadlocks, "deadlock") : "no deadlock";
  const way = graph.path.length > 1 ? " The way to the failure is drawn thick." : "";
  if (graph.isWhole) return `The whole graph: ${whole}, with ${deadlocks}.${way}`;
  const part = graph.path.length ? "the way to the failure, and the states beside it" : "its start";
  if (!report.complete) return `The search stopped after ${whole}. Shown is ${part}.`;
  const limits = `${count(graph.mostStates, "state")} and ${count(graph.mostEdges, "transition")}`;
  return `With ${whole}, the graph is too large to draw; the limits are ${limits}. Shown is ${part}.`;
}

const namesIn = (live: Live | null) => live?.agents.map((agent) => agent.name) ?? [];

function tuplesOf(state: GraphState, live: Live | null): HTMLElement {
  return h("code", {}, contentsOf(state, namesIn(live)).join("; "));
}

function placeIn(graph: Graph, live: Live | null): Child {
  const state = stateIn(graph, live);
  if (!state) return "The machine is in none of these states.";
  return [`The machine is in state ${state.number}. `, tuplesOf(state, live)];
}

export function graphPanel(bench: Workbench, checker: Checker, replay: Replay): Panel {
  let live: Live | null = null;
  let tabulated: Graph | undefined;
  const picture = new GraphPicture((state) => fill(place, `State ${state.number}. `, tuplesOf(state, live)));
  const [caption, place] = [h("p", { class: "caption" }), h("p", { class: "place" })];
  const { toggle, tables, tabulate } = eitherWay("State graph", picture.viewer.element, draw);
  const cancel = button("Cancel", () => checker.cancel());
  const head = h("div", { class: "head" }, caption, cancel, toggle);
  const element = h("div", { class: "alvis-picture" }, head, picture.viewer.element, tables, place);

  function draw() {
    if (!element.isConnected) return;
    const check = checker.check.value;
    const result = check.phase === "done" ? check.result : undefined;
    const graph =
      result && (replay.followed.value?.graph ?? result.counterexamples[0]?.graph ?? result.graph);
    cancel.hidden = check.phase !== "searching";
    setText(caption, graph ? extentOf(graph, result.report) : summaryOf(check));
    fill(place, graph && placeIn(graph, live));
    if (graph) picture.show(graph, live);
    else picture.say(result ? "The search was cut short, so there is no graph to draw." : "");
    if (tables.hidden || graph === tabulated) return;
    tabulated = graph;
    tabulate(() => graph && graphTable(graph, namesIn(live)));
  }

  async function refresh() {
    live = await look<Live>(bench, "alvis", "alvis_live");
    checker.ensure();
    draw();
  }
  checker.check.watch(draw);
  return { title: "State graph", element, wide: true, refresh };
}
