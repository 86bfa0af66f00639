// The page's small pictures, drawn as strokes on a grid of 16. Each stands beside a name, so none is spoken.
import { svg } from "./dom";

const paths = {
  run: "M4.5 2.5v11l9-5.5z",
  pause: "M5 3v10M11 3v10",
  step: "M3 3v10l7-5zM13 3v10",
  back: "M13 3v10L6 8zM3 3v10",
  reset: "M2.5 2.5v4h4M2.8 6.3a5.5 5.5 0 1 1 .2 4",
  close: "M4 4l8 8M12 4l-8 8",
  plus: "M8 3v10M3 8h10",
  theme: "M13.5 9.5a5.8 5.8 0 1 1-7-7 5 5 0 0 0 7 7z",
  vitrine: "M3 11V4l2-2h6l2 2v7M1.5 11h13v3h-13zM6 8l3-3",
};

export function icon(name: keyof typeof paths): SVGElement {
  return svg(
    "svg",
    { class: "icon", viewBox: "0 0 16 16", "aria-hidden": true },
    svg("path", { d: paths[name] }),
  );
}
