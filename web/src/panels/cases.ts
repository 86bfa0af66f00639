// Marks the program against cases, as `vitrine test` does, and shows where each failed one differs.
import { type Child, button, fill, h, setEnabled, setText, table } from "../app/dom";
import { notify } from "../app/messages";
import { count, reason } from "../app/words";
import type { Work } from "../app/work";
import type { CaseResult, Marks } from "../engine/api";
import type { Panel, Workbench } from "../machines/part";

const MOST_LINES = 20;
const SAMPLE = "case: two numbers\ninput: 3 4\nexpect: 7";

const linesOf = (text: string) => (text === "" ? [] : text.replace(/\n$/, "").split("\n"));

/** The verdict is the marker's. This only points to the lines that look different. */
function comparison({ name, expected, output }: CaseResult): Child {
  const [wanted, got] = [linesOf(expected), linesOf(output)];
  const words = (line?: string) => line?.trim().split(/\s+/).join(" ");
  const shown = (line?: string) =>
    line === undefined ? h("i", { class: "muted" }, "nothing") : h("code", {}, line);
  const rows = Array.from({ length: Math.max(wanted.length, got.length) }, (_, index) => index);
  const differs = (index: number) => words(wanted[index]) !== words(got[index]);
  const first = Math.max(rows.findIndex(differs) - 3, 0);
  const cells = rows
    .slice(first, first + MOST_LINES)
    .map((index) => [
      [index + 1, differs(index) && h("strong", { class: "bad" }, " differs")],
      shown(wanted[index]),
      shown(got[index]),
    ]);
  const more = rows.length - first - cells.length;
  return [
    cells.length > 0 && table(`Output of ${name}`, ["Line", "Expected", "Got"], cells),
    more > 0 && h("p", { class: "muted" }, `and ${count(more, "more line")}`),
  ];
}

function caseItem(result: CaseResult, bench: Workbench, work: Work): HTMLElement {
  const { name, passed, steps, input, expected } = result;
  const text = (label: string, value: string) =>
    value && h("div", {}, h("span", { class: "muted" }, label), h("pre", { class: "wrapped" }, value));
  const useInput = () => {
    const { id, input: old, inputEnds } = work.program.value;
    const action = () => work.program.value.id === id && work.edit({ input: old, inputEnds });
    work.edit({ input, inputEnds: true });
    notify("The input is now that of the case.", "note", { label: "Undo", action });
    return bench.reset();
  };
  const verdict = h("strong", { class: passed ? "good" : "bad" }, passed ? "✓ Passed" : "✗ Failed");
  return h(
    "details",
    { class: "case", open: !passed },
    h("summary", {}, verdict, " ", name, " ", h("span", { class: "muted" }, count(steps, "step"))),
    h(
      "div",
      { class: "stack" },
      result.reason && h("p", {}, result.reason),
      text("Input", input),
      passed ? text("Expected", expected) : comparison(result),
      h("div", {}, button("Debug with this input", useInput, { class: "small" })),
    ),
  );
}

function summary({ outcome, cases, points, mostPoints }: Marks): string {
  if (outcome === "no-cases") return "There are no cases. Write some below, or in the program's comments.";
  if (outcome === "bad-cases") return "The cases have a mistake.";
  if (outcome === "not-built") return "The program has errors, so no case was tried.";
  if (outcome === "skipped") return "This file is not a program that can be tested.";
  const passed = cases.filter((each) => each.passed).length;
  return `${passed} of ${count(cases.length, "case")} passed: ${points} of ${count(mostPoints, "point")}`;
}

export function casesPanel(bench: Workbench, work: Work): Panel {
  const outcome = h("p", { role: "status", "aria-label": "Result of the cases" });
  const results = h("div");
  const own: HTMLTextAreaElement = h("textarea", {
    id: "cases",
    rows: 6,
    spellcheck: "false",
    placeholder: SAMPLE,
    oninput: () => work.edit({ cases: own.value }),
  });
  const start = button("Test", test, { class: "primary" });
  const cancel = button("Cancel", () => job?.abort(), { hidden: true });
  let job: AbortController | undefined;

  function show(marks: Marks): void {
    const mistakes = marks.diagnostics.filter(({ severity }) => severity === "error");
    setText(outcome, summary(marks));
    fill(
      results,
      mistakes.map(({ file, line, message }) =>
        h("p", { class: "bad" }, `${file}, line ${line}: ${message}`),
      ),
      marks.cases.map((result) => caseItem(result, bench, work)),
    );
  }

  async function test(): Promise<void> {
    const { cases } = work.program.value;
    const { signal } = (job = new AbortController());
    setEnabled(start, false);
    cancel.hidden = false;
    setText(outcome, "Testing…");
    try {
      const file = cases.trim() ? { name: "cases.txt", contents: cases } : undefined;
      const marks = await bench.engine.test(bench.launch("test").project, file, { signal });
      signal.throwIfAborted();
      show(marks);
    } catch (error) {
      setText(outcome, signal.aborted ? "The test was stopped." : reason(error));
    }
    setEnabled(start, true);
    if (document.activeElement === cancel) start.focus();
    cancel.hidden = true;
  }

  let tested = work.program.value;
  work.program.watch((program) => {
    if (own.value !== program.cases) own.value = program.cases;
    const changed = (["files", "cases", "settings"] as const).some((part) => program[part] !== tested[part]);
    if (changed || program.id !== tested.id) job?.abort();
    if (program.id !== tested.id) fill(results);
    if (!results.hasChildNodes())
      setText(outcome, "Tries the program on each case of input and expected output.");
    else if (changed) setText(outcome, "Edited since these results.");
    tested = program;
  });

  const label = h("label", { for: own.id }, "Your own cases, in place of those in the program's comments");
  const element = h(
    "div",
    { class: "stack" },
    h("div", { class: "row" }, start, cancel, outcome),
    results,
    h("div", { class: "field" }, label, own),
  );
  return { title: "Cases", element };
}
