// Asks Graphviz where things go, in a worker. It is given sizes and numbers but never a name, and only
// coordinates come back, so nothing that a user wrote is ever read as DOT or as SVG.
import { svg } from "../../app/dom";
import { arrowhead, type Point } from "../shared/arrows";

export interface Layout {
  width: number;
  height: number;
  /** Centres, by the nodes' names. */
  nodes: Map<string, Point>;
  /** By the edges' `id`. The points are those of Bézier curves. */
  edges: Map<number, { points: Point[]; label?: Point }>;
}

interface Output {
  bb: string;
  objects?: { name: string; pos: string }[];
  edges?: { id: string; pos?: string; lp?: string }[];
}

const MARGIN = 12;
const MOST_SECONDS = 60;
const MOST_KEPT = 4;

const ANSWERING = `
  onmessage = ({ data }) => Viz.instance()
    .then((viz) => viz.renderJSON(data, { format: "json0" }))
    .then((output) => postMessage({ output }), (error) => postMessage({ error: String(error.message) }));`;

let script: Promise<string> | undefined;

async function workerScript(): Promise<string> {
  const { default: viz } = await import("../../../node_modules/@viz-js/viz/dist/viz-global.js?raw");
  return URL.createObjectURL(new Blob([viz, ";", ANSWERING], { type: "text/javascript" }));
}

async function runGraphviz(dot: string): Promise<Output> {
  const worker = new Worker(await (script ??= workerScript()));
  let timer = 0;
  return new Promise<Output>((resolve, reject) => {
    const fail = (why: string) => reject(new Error(`It could not be drawn: ${why}.`));
    timer = window.setTimeout(() => fail(`that takes over ${MOST_SECONDS} seconds`), MOST_SECONDS * 1000);
    worker.onerror = (event) => fail(event.message);
    worker.onmessage = ({ data }) => (data.output ? resolve(data.output) : fail(data.error));
    worker.postMessage(dot);
  }).finally(() => {
    clearTimeout(timer);
    worker.terminate();
  });
}

function read(output: Output): Layout {
  const [left = 0, bottom = 0, right = 0, top = 0] = output.bb.split(",").map(Number);
  const point = (text: string): Point => {
    const [x = 0, y = 0] = text.split(",").map(Number);
    return [MARGIN + x - left, MARGIN + top - y]; // Graphviz counts upwards
  };
  const curve = ({ pos, lp }: { pos?: string; lp?: string }) => ({
    points: pos?.split(/[ ;]/).map(point) ?? [],
    label: lp ? point(lp) : undefined,
  });
  return {
    width: right - left + 2 * MARGIN,
    height: top - bottom + 2 * MARGIN,
    nodes: new Map(output.objects?.map(({ name, pos }) => [name, point(pos)])),
    edges: new Map(output.edges?.map((edge) => [Number(edge.id), curve(edge)])),
  };
}

const kept = new Map<string, Promise<Layout>>();

/** Edges must have `dir=none`, and an `id`. */
export function layOut(dot: string): Promise<Layout> {
  const layout = kept.get(dot) ?? runGraphviz(dot).then(read);
  kept.delete(dot);
  kept.set(dot, layout);
  for (const old of [...kept.keys()].slice(0, -MOST_KEPT)) kept.delete(old);
  return layout;
}

/** A label that keeps room for so many characters of text. */
export function roomFor(characters: number): string {
  const size = `width="${Math.ceil(characters * 6.8) + 8}" height="14" fixedsize="true"`;
  return characters
    ? `label=<<table border="0" cellspacing="0" cellpadding="0"><tr><td ${size}></td></tr></table>>`
    : "";
}

export function shorten(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}

export function drawEdge(layout: Layout, id: number, text: string, heads: { start: boolean; end: boolean }) {
  const { points = [], label } = layout.edges.get(id) ?? {};
  const head = ([tip, ...rest]: Point[]) => {
    const from = tip && rest.find(([x, y]) => Math.hypot(x - tip[0], y - tip[1]) > 6);
    return from && arrowhead(from, tip, 9);
  };
  return svg(
    "g",
    { class: "edge" },
    points.length > 0 && svg("path", { class: "curve", d: `M${points[0]}C${points.slice(1).join(" ")}` }),
    heads.start && head(points),
    heads.end && head(points.toReversed()),
    label && svg("text", { x: label[0], y: label[1] + 4 }, text),
  );
}
