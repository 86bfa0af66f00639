// Makes elements. A string child is always text, so nothing that a user wrote can become markup.

export type Child = Node | string | number | false | null | undefined | readonly Child[];

type Listeners = { [E in keyof HTMLElementEventMap as `on${E}`]?: (event: HTMLElementEventMap[E]) => void };
type Value = string | number | boolean | null | undefined;

/** `onclick` and the like add listeners. `false`, `null` and `undefined` leave an attribute out. */
export type Attributes = Listeners & Record<string, Value | ((event: never) => void)>;

function flatten(children: readonly Child[]): (Node | string)[] {
  return children.flatMap((child) => {
    if (child === false || child === null || child === undefined) return [];
    if (child instanceof Node) return [child];
    return typeof child === "object" ? flatten(child) : [String(child)];
  });
}

/** An `aria-` attribute spells a boolean out, as ARIA wants. */
export function setAttributes(element: Element, attributes: Attributes): void {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value as EventListener);
    else if (typeof value === "boolean" && !name.startsWith("aria-")) element.toggleAttribute(name, value);
    else if (value === null || value === undefined) element.removeAttribute(name);
    else element.setAttribute(name, String(value));
  }
}

/** Replaces an element's children. */
export function fill<E extends Element>(element: E, ...children: Child[]): E {
  const fragment = document.createDocumentFragment();
  for (const child of flatten(children)) fragment.append(child);
  element.replaceChildren(fragment);
  return element;
}

export function h<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag);
  setAttributes(element, attributes);
  return fill(element, children);
}

export function svg<K extends keyof SVGElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[K] {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  setAttributes(element, attributes);
  return fill(element, children);
}

/** Leaves the element alone if it says that already, which keeps a selection and a screen reader's place. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

export function button(label: Child, action: () => unknown, attributes: Attributes = {}): HTMLButtonElement {
  const element = h("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", () => {
    if (element.getAttribute("aria-disabled") !== "true") void action();
  });
  return element;
}

/** Unlike `disabled`, this leaves the keyboard's focus on a button that has just done its last work. */
export function setEnabled(element: HTMLButtonElement, enabled: boolean): void {
  element.setAttribute("aria-disabled", String(!enabled));
}

/** Text for screen readers alone. */
export function unseen(text: string): HTMLElement {
  return h("span", { class: "unseen" }, text);
}

/** A box that scrolls, and that the keyboard can therefore reach. */
export function scroller(label: string, ...children: Child[]): HTMLElement {
  return h("div", { class: "scroller", role: "group", "aria-label": label, tabindex: 0 }, children);
}

export function table(
  label: string,
  headings: readonly string[],
  rows: readonly Child[][],
): HTMLTableElement {
  const heading = (text: string) => h("th", { scope: "col" }, text);
  const row = (cells: Child[]) =>
    h(
      "tr",
      {},
      cells.map((cell) => h("td", {}, cell)),
    );
  return h(
    "table",
    { class: "data", "aria-label": label },
    h("thead", {}, h("tr", {}, headings.map(heading))),
    h("tbody", {}, rows.map(row)),
  );
}

/** Scrolls a box, and never the page, until something inside it can be seen. */
export function reveal(element: Element, box: Element): void {
  const [inner, outer] = [element.getBoundingClientRect(), box.getBoundingClientRect()];
  if (inner.top < outer.top + inner.height || inner.bottom > outer.bottom) {
    box.scrollTop += inner.top - outer.top - outer.height / 2;
  }
}

let lastId = 0;

export function uniqueId(): string {
  return `id-${++lastId}`;
}
