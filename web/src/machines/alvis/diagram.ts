// Draws the communication diagram, with what each agent is doing now. As in the Alvis editor, an active agent is a
// rounded box and a passive one square, and so are their ports and procedures.
import { svg, table, type Child } from "../../app/dom";
import { count, reason } from "../../app/words";
import type { Point } from "../shared/arrows";
import { drawEdge, layOut, roomFor, shorten, type Layout } from "./layout";
import type { Agent, Connection, Live, Port } from "./types";
import { Viewer } from "./viewer";

const [WIDTH, HEAD, ROW, FOOT] = [176, 44, 20, 22];
const [MOST_AGENTS, MOST_CONNECTIONS] = [100, 400];

const heightOf = (agent: Agent) => HEAD + ROW * agent.ports.length + FOOT;

/** Where a connection ends, and how far to the right that should be: callers stand left of what they call. */
function endOf({ agents }: Live, port: number | undefined, index: number, outsideRank: number) {
  const agent = agents.findIndex(({ ports }) => ports.some(({ id }) => id === port));
  if (agent < 0) return { node: `outside${index}`, rank: outsideRank };
  return { node: `a${agent}:p${port}`, rank: Number(agents[agent]!.isPassive) };
}

function courseOf(live: Live, { from, to }: Connection, index: number) {
  const [source, target] = [endOf(live, from, index, -1), endOf(live, to, index, 2)];
  const isReversed = source.rank > target.rank;
  return {
    isReversed,
    dot: isReversed ? `${target.node} -> ${source.node}` : `${source.node} -> ${target.node}`,
  };
}

function dotOf(live: Live): string {
  const row = (height: number, more = "") =>
    `<tr><td width="${WIDTH}" height="${height}" fixedsize="true" ${more}></td></tr>`;
  const node = ({ ports }: Agent, index: number) => {
    const rows = [row(HEAD), ...ports.map(({ id }) => row(ROW, `port="p${id}"`)), row(FOOT)].join("");
    return `a${index} [shape=plain label=<<table border="0" cellspacing="0" cellpadding="0">${rows}</table>>]`;
  };
  const edge = (connection: Connection, index: number) =>
    `${courseOf(live, connection, index).dot} [id=${index} ${roomFor(connection.type.length)}]`;
  return `digraph { rankdir=LR; nodesep=0.2; ranksep=${live.connections.length > 8 ? 1.4 : 0.7}; edge [dir=none];
    ${live.agents.map(node).join("\n")}
    node [shape=box label="" width=0.85 height=0.3];
    ${live.connections.map(edge).join("\n")} }`;
}

function drawPort({ name, isProcedure, state }: Port, index: number): SVGElement {
  const y = HEAD + index * ROW;
  return svg(
    "g",
    { class: `port ${state}` },
    svg("rect", { x: 0, y: y + 1, width: WIDTH, height: ROW - 2, rx: isProcedure ? 0 : ROW / 2 }),
    svg("text", { x: 10, y: y + 14.5 }, shorten(name, state ? 15 : 22)),
    svg("text", { class: "aside", x: WIDTH - 10, y: y + 14.5 }, state),
  );
}

function drawAgent(agent: Agent, [x, y]: Point): SVGElement {
  const height = heightOf(agent);
  const frame = { width: WIDTH, height, rx: agent.isPassive ? 0 : 14 };
  const variables = agent.variables.join(", ");
  return svg(
    "g",
    {
      class: `agent ${agent.mode}${agent.isNext ? " due" : ""}`,
      transform: `translate(${x - WIDTH / 2} ${y - height / 2})`,
    },
    svg("title", {}, [`${agent.name}: ${agent.mode}`, agent.wait || agent.statement, variables].join("\n")),
    svg("rect", frame),
    svg("text", { class: "name", x: 10, y: 19 }, shorten(agent.name, 11)),
    svg("text", { class: "aside mode", x: WIDTH - 10, y: 19 }, agent.mode),
    svg("text", { class: "source", x: 10, y: 36 }, shorten(agent.statement, 22)),
    agent.ports.map(drawPort),
    svg("rect", { class: "outline", ...frame }), // over the ends of the ports
    svg("text", { class: "source", x: 10, y: height - 7 }, shorten(variables, 22)),
  );
}

function drawConnection(live: Live, layout: Layout, connection: Connection, index: number): Child {
  const { isReversed } = courseOf(live, connection, index);
  const heads = { start: connection.isTwoWay || isReversed, end: connection.isTwoWay || !isReversed };
  const edge = drawEdge(layout, index, connection.type, heads);
  const outside = layout.nodes.get(`outside${index}`);
  edge.classList.toggle("due", connection.isNext);
  edge.classList.toggle("taken", connection.isInCall);
  return [edge, outside && svg("text", { class: "outside", x: outside[0], y: outside[1] + 4 }, "outside")];
}

export class Diagram {
  readonly viewer = new Viewer("Communication diagram", 0.9);
  private live: Live | undefined;
  private dot = "";
  private layout: Layout | undefined;

  show(live: Live): void {
    const isTooLarge = live.agents.length > MOST_AGENTS || live.connections.length > MOST_CONNECTIONS;
    const dot = isTooLarge ? "" : dotOf(live);
    this.live = live;
    if (dot !== this.dot) [this.dot, this.layout] = [dot, undefined];
    else if (dot) return this.draw();
    if (dot) return void this.lay(dot);
    this.viewer.say(
      `The diagram is too large to draw: the limits are ${MOST_AGENTS} agents and ${MOST_CONNECTIONS} connections.`,
    );
  }

  private async lay(dot: string): Promise<void> {
    this.viewer.say("Drawing the diagram…");
    try {
      const layout = await layOut(dot);
      if (dot === this.dot) this.layout = layout;
      this.draw();
    } catch (error) {
      if (dot === this.dot) this.viewer.say(reason(error));
    }
  }

  private draw(): void {
    const { live, layout } = this;
    if (!live || !layout) return;
    const centreOf = (index: number) => layout.nodes.get(`a${index}`);
    const modes = live.agents.map(({ name, mode }) => `${name} is ${mode}`).join(", ");
    this.viewer.show(
      layout,
      `Communication diagram with ${count(live.connections.length, "connection")}: ${modes}.`,
      live.agents.map((agent, index) => drawAgent(agent, centreOf(index)!)),
      live.connections.map((connection, index) => drawConnection(live, layout, connection, index)),
    );
    this.viewer.follow(centreOf(live.agents.findIndex((agent) => agent.isNext)));
  }
}

/** The diagram's text equivalent. */
export function diagramTables({ agents, connections }: Live): HTMLElement[] {
  const names = new Map(
    agents.flatMap((agent) => agent.ports.map((port) => [port.id, `${agent.name}.${port.name}`])),
  );
  const nameOf = (port = -1) => names.get(port) ?? "outside";
  const agentRow = ({ name, isPassive, mode, wait, statement, variables }: Agent) => {
    return [name, isPassive ? "passive" : "active", mode, wait || statement, variables.join(", ")];
  };
  const connectionRow = ({ from, to, isTwoWay, type, isNext, isInCall }: Connection) => {
    const use = isNext ? "in the next step" : isInCall ? "in a call" : "";
    return [nameOf(from), nameOf(to), `${type || "a signal"}${isTwoWay ? ", both ways" : ""}`, use];
  };
  return [
    table("Agents", ["Agent", "Kind", "Mode", "At", "Variables"], agents.map(agentRow)),
    table("Connections", ["From", "To", "Carries", "Used"], connections.map(connectionRow)),
  ];
}
