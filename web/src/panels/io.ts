// The program's input and output, and the line on which it asks for more.
import { textInput } from "../app/dialog";
import { button, h, setAttributes, setText } from "../app/dom";
import { attempt } from "../app/messages";
import type { Runner } from "../app/runner";
import { Signal } from "../app/signal";
import { size } from "../app/words";
import type { Work } from "../app/work";

const MOST_SHOWN = 20_000; // characters; laying out more at every frame would slow the page

/** The lines that were typed during this run. They become part of the program's input only on request. */
function typedLines(work: Work, typed: Signal<string[]>, afterKeeping: () => void): HTMLElement {
  const text = h("span");
  const keep = () => {
    const input = [work.program.value.input.replace(/\n$/, "") || [], typed.value].flat().join("\n");
    typed.set([]);
    work.edit({ input: `${input}\n` });
    afterKeeping();
  };
  const title = "Add what was typed to the input, for later runs and for links";
  const element = h(
    "div",
    { class: "card-foot typed" },
    text,
    button("Keep", keep, { class: "small", title }),
  );
  typed.watch((lines) => {
    element.hidden = lines.length === 0;
    setText(text, (text.title = `Typed: ${lines.join(", ")}`));
  });
  return element;
}

function inputCard(work: Work, typed: Signal<string[]>): HTMLElement {
  const text: HTMLTextAreaElement = h("textarea", {
    id: "input",
    spellcheck: "false",
    autocapitalize: "off",
    placeholder: "What the program reads",
    oninput: () => work.edit({ input: text.value }),
  });
  const asks: HTMLInputElement = h("input", {
    type: "checkbox",
    onchange: () => work.edit({ inputEnds: !asks.checked }),
  });
  work.program.watch(({ input, inputEnds }) => {
    if (text.value !== input) text.value = input;
    asks.checked = !inputEnds;
  });
  const title = "When this has all been read, wait for more to be typed";
  const head = [
    h("h2", {}, h("label", { for: text.id }, "Input")),
    h("label", { class: "check", title }, asks, "Ask for more"),
  ];
  return h(
    "div",
    { class: "card" },
    h("div", { class: "card-head" }, head),
    text,
    typedLines(work, typed, () => text.focus()),
  );
}

function prompt({ engine, state }: Runner, typed: Signal<string[]>): HTMLElement {
  const line = textInput();
  const onsubmit = (event: Event) => {
    event.preventDefault();
    void attempt(() => engine.provideInput(line.value));
    typed.set([...typed.value, line.value]);
    line.value = "";
  };
  const end = button("End", () => attempt(() => engine.provideInput(null)), {
    title: "There is no more input",
  });
  const element = h(
    "form",
    { class: "prompt", onsubmit },
    line,
    h("button", { type: "submit" }, "Send"),
    end,
  );
  let before: Element | null = null;
  state.watch((now) => {
    const waits = now?.status === "waiting";
    // It stays while the program runs on, since most ask again at once.
    if (now?.status === "running") return;
    setAttributes(line, { "aria-label": "More input", placeholder: now?.message.trim() || "Type a line" });
    if (waits && element.hidden) before = document.activeElement;
    if (!waits && element.contains(document.activeElement) && before instanceof HTMLElement) before.focus();
    const appears = waits && element.hidden;
    element.hidden = !waits;
    if (appears) line.focus();
  });
  return element;
}

function outputCard(runner: Runner, typed: Signal<string[]>): HTMLElement {
  const text = h("pre");
  const warnings = h("pre", { class: "warnings" });
  const omitted = h("span", { class: "muted" });
  // A log would be spoken without end by a program that prints without end; the controls announce it instead.
  const box = h(
    "div",
    { class: "output scroller", role: "log", "aria-live": "off", "aria-label": "Output", tabindex: 0 },
    text,
    warnings,
  );
  runner.state.watch((state) => {
    const output = state?.output ?? "";
    const [shown, warned] = [output.slice(-MOST_SHOWN), state?.warnings.slice(-MOST_SHOWN) ?? ""];
    if (shown === text.textContent && warned === warnings.textContent) return;
    const follows = box.scrollTop + box.clientHeight >= box.scrollHeight - 20;
    const before = (state?.outputOmitted ?? 0) + output.length - shown.length;
    setText(text, shown);
    setText(warnings, warned);
    setText(omitted, before > 0 ? `First ${size(before)} left out` : "");
    if (follows) box.scrollTop = box.scrollHeight;
  });
  return h(
    "div",
    { class: "card" },
    h("div", { class: "card-head" }, h("h2", {}, "Output"), omitted),
    box,
    prompt(runner, typed),
  );
}

export function inputAndOutput(work: Work, runner: Runner): HTMLElement {
  const typed = new Signal<string[]>([]);
  let start = runner.starts;
  runner.state.watch((state) => {
    if (!state || start !== runner.starts) typed.set([]);
    start = runner.starts;
  });
  return h("div", { class: "io" }, inputCard(work, typed), outputCard(runner, typed));
}
