// Arrowheads as plain shapes, which take their line's colour in every browser, unlike SVG's markers.
import { svg } from "../../app/dom";

export type Point = readonly [x: number, y: number];

export function arrowhead(from: Point, tip: Point, length: number): SVGElement {
  const degrees = (Math.atan2(tip[1] - from[1], tip[0] - from[0]) * 180) / Math.PI;
  return svg("path", {
    class: "arrowhead",
    d: `M0 0L${-length} ${length * 0.45}V${-length * 0.45}Z`,
    transform: `translate(${tip.join(" ")}) rotate(${degrees})`,
  });
}
