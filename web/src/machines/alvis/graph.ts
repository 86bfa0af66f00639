// Draws a state graph, with the state that the machine is in and the way that a counterexample takes.
import { h, svg, table } from "../../app/dom";
import { count, reason } from "../../app/words";
import { drawEdge, layOut, roomFor, shorten, type Layout } from "./layout";
import type { Graph, GraphState, Live } from "./types";
import { Viewer } from "./viewer";

const [HEIGHT, LONGEST_LABEL] = [26, 28];

const kinds = {
  plain: "",
  deadlock: "deadlock",
  termination: "end",
  invariant: "invariant broken",
  fault: "fault",
};

const labelOf = ({ number, kind, goesOn }: GraphState) =>
  `${number} ${kinds[kind] || (goesOn ? "…" : "")}`.trim();
const widthOf = (state: GraphState) => 22 + 8 * labelOf(state).length;

/** For each transition, whether the counterexample takes it. */
function onPath({ edges, path }: Graph): boolean[] {
  const onward = new Map(path.map((state, step) => [state, path[step + 1]]));
  return edges.map(({ from, to }) => onward.get(from) === to);
}

/** The limits on Graphviz's passes cost a little beauty, and spare most of its time. */
function dotOf(graph: Graph): string {
  const isStraight = onPath(graph);
  const node = (state: GraphState) => `s${state.number} [width=${widthOf(state) / 72}]`;
  const edge = ({ from, to, label }: Graph["edges"][number], id: number) => {
    const weight = isStraight[id] ? 20 : 1;
    return `s${from} -> s${to} [id=${id} weight=${weight} ${roomFor(Math.min(label.length, LONGEST_LABEL))}]`;
  };
  return `digraph { ranksep=0.2; nodesep=0.15; nslimit=3; mclimit=0.5; edge [dir=none];
    node [shape=box fixedsize=true label="" height=${HEIGHT / 72}];
    ${graph.states.map(node).join("\n")} ${graph.edges.map(edge).join("\n")} }`;
}

export function contentsOf(state: GraphState, agents: readonly string[]): string[] {
  return state.tuples.map((tuple, index) => `${agents[index] ?? index + 1}: ${tuple}`);
}

export function stateIn(graph: Graph, live: Live | null): GraphState | undefined {
  return graph.states.find(({ tuples }) =>
    tuples.every((tuple, index) => tuple === live?.agents[index]?.tuple),
  );
}

export class GraphPicture {
  readonly viewer = new Viewer("State graph", 0.95);
  private graph: Graph | undefined;
  private live: Live | null = null;
  private layout: Layout | undefined;
  private nodes = new Map<GraphState, SVGElement>();

  /** Is told of a state that is clicked. */
  constructor(private readonly onChoose?: (state: GraphState) => void) {}

  say(note: string): void {
    this.graph = this.layout = undefined;
    this.viewer.say(note);
  }

  show(graph: Graph, live: Live | null): void {
    this.live = live;
    if (graph === this.graph) return this.mark();
    this.say("Drawing the graph…");
    this.graph = graph;
    layOut(dotOf(graph)).then(
      (layout) => graph === this.graph && this.draw(graph, layout),
      (error) => graph === this.graph && this.viewer.say(reason(error)),
    );
  }

  private drawState(state: GraphState, layout: Layout): SVGElement {
    const [x, y] = layout.nodes.get(`s${state.number}`)!;
    const width = widthOf(state);
    const agents = this.live?.agents.map((agent) => agent.name) ?? [];
    return svg(
      "g",
      { class: `state ${state.kind}`, onclick: () => this.onChoose?.(state) },
      svg("title", {}, [`State ${labelOf(state)}`, ...contentsOf(state, agents)].join("\n")),
      svg("rect", {
        x: x - width / 2,
        y: y - HEIGHT / 2,
        width,
        height: HEIGHT,
        rx: state.kind === "plain" ? 10 : 0,
      }),
      svg("text", { x, y: y + 4.5 }, labelOf(state)),
    );
  }

  private draw(graph: Graph, layout: Layout): void {
    const isTaken = onPath(graph);
    const edges = graph.edges.map(({ label }, id) => {
      const edge = drawEdge(layout, id, shorten(label, LONGEST_LABEL), { start: false, end: true });
      edge.classList.toggle("taken", isTaken[id]);
      return edge;
    });
    this.layout = layout;
    this.nodes = new Map(graph.states.map((state) => [state, this.drawState(state, layout)]));
    const description = `State graph of ${count(graph.states.length, "state")} and ${count(edges.length, "transition")}.`;
    this.viewer.show(layout, description, edges, [...this.nodes.values()]);
    this.viewer.follow(layout.nodes.get(`s${graph.states[0]?.number}`));
    this.mark();
  }

  private mark(): void {
    if (!this.graph || !this.layout) return;
    const present = stateIn(this.graph, this.live);
    for (const [state, node] of this.nodes) node.classList.toggle("present", state === present);
    if (present) this.viewer.follow(this.layout.nodes.get(`s${present.number}`));
  }
}

/** The graph's text equivalent. */
export function graphTable(graph: Graph, agents: readonly string[]): HTMLElement {
  const lines = (texts: string[]) => texts.map((text) => h("div", { class: "mono" }, text));
  const row = (state: GraphState) => {
    const ways = graph.edges
      .filter(({ from }) => from === state.number)
      .map(({ label, to }) => `${label} to ${to}`);
    const more = state.goesOn ? ["more, not listed"] : [];
    return [state.number, kinds[state.kind], lines(contentsOf(state, agents)), lines([...ways, ...more])];
  };
  return table("States", ["State", "Finding", "Agents", "Transitions"], graph.states.map(row));
}
