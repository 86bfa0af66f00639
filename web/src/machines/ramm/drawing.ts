// Draws the data path: the units in a row between the address bus and the data bus, and a phase's moves on them.
import { fill, svg, type Child } from "../../app/dom";
import { arrowhead, type Point } from "../shared/arrows";
import type { Move, Phase, Unit } from "./view";

const [WIDTH, HEIGHT] = [900, 190];
const [ADDRESS_BUS, TOP, UPPER, MIDDLE, LOWER, BOTTOM, DATA_BUS] = [20, 56, 78, 95, 112, 134, 170];

interface Box {
  title: string;
  x: number;
  width: number;
  y?: number;
  height?: number;
}

const boxes: Record<Unit, Box> = {
  decoder: { title: "Decoder", x: 2, width: 80 },
  IR: { title: "Instruction", x: 116, width: 104 },
  pc: { title: "pc", x: 254, width: 56 },
  A: { title: "A", x: 334, width: 84 },
  ALU: { title: "ALU", x: 452, width: 84 },
  Q: { title: "Q", x: 570, width: 84 },
  memory: { title: "Memory", x: 678, width: 104 },
  input: { title: "Input", x: 816, width: 82, y: 30, height: 60 },
  output: { title: "Output", x: 816, width: 82, y: 100, height: 60 },
};

const centre = (unit: Unit) => boxes[unit].x + boxes[unit].width / 2;

interface Route {
  points: Point[];
  /** Where the value is written, for a route along a bus. Between neighbours it can be read in the boxes. */
  tag?: Point;
}

function alongBus(from: Unit, to: Unit, edge: number, bus: number): Route {
  const [start, end] = [centre(from), centre(to)];
  const corners: Point[] = [[start, edge], [start, bus], [end, bus], [end, edge]]; // prettier-ignore
  return { points: corners, tag: [(start + end) / 2, bus] };
}

function across(from: Unit, to: Unit, y: number): Route {
  const [a, b] = [boxes[from], boxes[to]];
  const [start, end] = a.x < b.x ? [a.x + a.width, b.x] : [a.x, b.x + b.width];
  return { points: [[start, y], [end, y]], tag: [(start + end) / 2, y > MIDDLE ? BOTTOM + 16 : TOP - 16] }; // prettier-ignore
}

const routes: Record<string, Route> = {
  "pc memory": alongBus("pc", "memory", TOP, ADDRESS_BUS),
  "IR memory": { ...alongBus("IR", "memory", TOP, ADDRESS_BUS), tag: [centre("Q"), ADDRESS_BUS] },
  "memory IR": alongBus("memory", "IR", BOTTOM, DATA_BUS),
  "memory A": alongBus("memory", "A", BOTTOM, DATA_BUS),
  "memory Q": alongBus("memory", "Q", BOTTOM, DATA_BUS),
  "memory ALU": { ...alongBus("memory", "ALU", BOTTOM, DATA_BUS), tag: [666, DATA_BUS] },
  "A memory": alongBus("A", "memory", BOTTOM, DATA_BUS),
  "Q memory": alongBus("Q", "memory", BOTTOM, DATA_BUS),
  "IR decoder": across("IR", "decoder", MIDDLE),
  "IR pc": across("IR", "pc", MIDDLE),
  "A ALU": across("A", "ALU", UPPER),
  "ALU A": across("ALU", "A", LOWER),
  "ALU Q": across("ALU", "Q", LOWER),
  "input memory": { points: across("input", "memory", UPPER - 6).points },
  "memory output": { points: across("memory", "output", LOWER + 6).points },
};

function wire({ points }: Route, headLength: number): SVGElement[] {
  const [from, tip] = [points.at(-2)!, points.at(-1)!];
  const short = (axis: 0 | 1) => tip[axis] - Math.sign(tip[axis] - from[axis]) * (headLength - 1);
  const line = [...points.slice(0, -1), [short(0), short(1)]];
  return [svg("polyline", { points: line.join(" ") }), arrowhead(from, tip, headLength)];
}

function tag([x, y]: Point, value: string): SVGElement {
  const width = 16 + 12 * value.length;
  return svg(
    "g",
    { class: "tag" },
    svg("rect", { x: x - width / 2, y: y - 13, width, height: 26, rx: 13 }),
    svg("text", { x, y: y + 6.5 }, value),
  );
}

function drawMove({ from, to, value }: Move): SVGElement | undefined {
  const route = routes[`${from} ${to}`];
  if (!route) return undefined;
  const isAddress = to === "pc" || route.points[1]![1] === ADDRESS_BUS;
  const kind = isAddress ? "address" : to === "decoder" ? "control" : "data";
  return svg("g", { class: `move ${kind}` }, wire(route, 14), route.tag && tag(route.tag, value));
}

/** Once it is decoded, the instruction is shown as its code and its address. */
function instructionIn(phase: Phase): Child {
  if (!phase.decoder || !/^\d{4}$/.test(phase.IR)) return phase.IR;
  return [
    svg("tspan", { class: "control" }, phase.IR.slice(0, 2)),
    svg("tspan", { class: "address", dx: 10 }, phase.IR.slice(2)),
  ];
}

function contentsOf(unit: Unit, phase: Phase): Child {
  if (unit === "IR") return instructionIn(phase);
  if (unit === "memory") return phase.access?.word;
  if (unit !== "input" && unit !== "output") return phase[unit];
  return phase.moves.find((move) => move.from === unit || move.to === unit)?.value;
}

function drawUnit(unit: Unit, phase: Phase): SVGElement {
  const { title, x, width, y = TOP, height = BOTTOM - TOP } = boxes[unit];
  const isBusy = phase.moves.some((move) => move.from === unit || move.to === unit);
  const cell = unit === "memory" && phase.access && `Memory ${String(phase.access.address).padStart(2, "0")}`;
  return svg(
    "g",
    { class: `unit${isBusy ? " busy" : ""}`, "data-unit": unit },
    svg("rect", { x, y, width, height, rx: 8 }),
    svg("text", { class: "title", x: centre(unit), y: y + 21 }, cell || title),
    svg("text", { class: "value", x: centre(unit), y: y + height * 0.55 + 16 }, contentsOf(unit, phase)),
  );
}

const names: Partial<Record<Unit, string>> = {
  IR: "the instruction register",
  decoder: "the decoder",
  ALU: "the ALU",
  input: "the input",
  output: "the output",
};

function describe(phase: Phase): string {
  const told = ({ from, to, value }: Move) =>
    `${value} goes from ${names[from] ?? from} to ${names[to] ?? to}`;
  return `Data path: ${phase.moves.map(told).join("; ") || "nothing moves"}.`;
}

export class Drawing {
  private readonly live = svg("g");
  readonly element = svg(
    "svg",
    { class: "data-path", role: "img", viewBox: `0 0 ${WIDTH} ${HEIGHT}` },
    svg(
      "g",
      { class: "wires" },
      Object.values(routes).map((route) => wire(route, 9)),
    ),
    svg("text", { class: "bus", x: centre("IR") - 10, y: ADDRESS_BUS + 6 }, "Address bus"),
    svg("text", { class: "bus", x: centre("IR") - 10, y: DATA_BUS + 5 }, "Data bus"),
    this.live,
  );

  show(phase: Phase): void {
    const units = Object.keys(boxes) as Unit[];
    fill(
      this.live,
      units.map((unit) => drawUnit(unit, phase)),
      phase.moves.map(drawMove),
    );
    this.element.setAttribute("aria-label", describe(phase));
  }
}
