// The bar between the page's two columns, which a pointer or the arrow keys move.
import { h } from "./dom";

const [LEAST, MOST, NUDGE] = [20, 80, 5]; // per cent of the width, for the left column

export function splitter(left: HTMLElement, right: HTMLElement): HTMLElement {
  const share = () => (100 * left.offsetWidth) / (left.offsetWidth + right.offsetWidth);
  const moveTo = (wanted: number) => {
    const percent = Math.min(Math.max(wanted, LEAST), MOST);
    left.style.setProperty("--share", String(percent));
    right.style.setProperty("--share", String(100 - percent));
  };
  const element: HTMLElement = h("div", {
    class: "splitter",
    role: "separator",
    tabindex: 0,
    "aria-label": "Width of the left column",
    "aria-orientation": "vertical",
    "aria-valuenow": 50,
    onpointerdown: ({ pointerId }) => element.setPointerCapture(pointerId),
    onpointermove: ({ pointerId, clientX }) =>
      element.hasPointerCapture(pointerId) && moveTo((100 * clientX) / innerWidth),
    ondblclick: () => [left, right].forEach((column) => column.style.removeProperty("--share")),
    onkeydown: ({ key }) => {
      const nudge = { ArrowLeft: -NUDGE, ArrowRight: NUDGE }[key];
      if (nudge) moveTo(share() + nudge);
    },
  });
  new ResizeObserver(() => element.setAttribute("aria-valuenow", share().toFixed(0))).observe(left);
  return element;
}
