// The panel that checks the model: its options, the progress of the search, and what that has found.
import { button, fill, h, scroller, type Child } from "../../app/dom";
import { count, size } from "../../app/words";
import type { Panel, Workbench } from "../part";
import { USUAL, type Check, type Checker, type Result } from "./checker";
import type { Replay } from "./replay";
import type { Failure, Progress, Report, Statement } from "./types";

const MOST_MEBIBYTES = 2048;

export function titleOf({ kind, message }: Failure): string {
  return kind === "fault" ? `Fault at ${message}` : message.charAt(0).toUpperCase() + message.slice(1);
}

function verdictOf({ result, failures, stopped }: Report): string {
  if (result === "passed") return "Passed: no deadlock, no fault and no broken invariant.";
  const found = count(failures.length, "failure");
  if (result === "failed") return `Failed: ${found}.`;
  return `Incomplete: the ${stopped} was reached${failures.length ? `, after ${found}` : ", so nothing is proved"}.`;
}

const soFar = ({ states, transitions }: Omit<Progress, "memory">) =>
  `${count(states, "state")}, ${count(transitions, "transition")}`;

/** One sentence, whatever the check has come to. */
export function summaryOf(check: Check): string {
  switch (check.phase) {
    case "none":
      return "The model is checked once it builds.";
    case "searching":
      return `Checking… ${soFar(check.progress)}, in ${size(check.progress.memory)}.`;
    case "cancelled":
      return `Cancelled after ${soFar(check.progress)}, so nothing is proved.`;
    case "refused":
      return `The model cannot be checked. ${check.message}`;
    case "done":
      return verdictOf(check.result.report);
  }
}

function countsOf(report: Report): string {
  const ends = `${count(report.real_deadlocks, "deadlock")}, ${count(report.terminations, "proper termination")}`;
  return `${soFar(report)}, depth ${report.depth}; ${ends}${report.complete ? "" : ", so far"}.`;
}

const list = (items: Child[]) =>
  h(
    "ul",
    {},
    items.map((item) => h("li", {}, item)),
  );
const section = (title: string, items: Child[]) =>
  items.length > 0 && h("div", {}, h("strong", {}, title), list(items));

function optionsForm(checker: Checker): HTMLFormElement {
  const number = (value: number, max?: number) =>
    h("input", {
      type: "number",
      min: 1,
      max,
      value: value || null,
      placeholder: "No limit",
      required: !!max,
    });
  const states = number(USUAL.maxStates);
  const seconds = number(USUAL.maxSeconds);
  const memory = number(USUAL.maxMemory / 2 ** 20, MOST_MEBIBYTES);
  const invariants = h("textarea", { rows: 2, spellcheck: "false", placeholder: "Account.sum <= 2" });
  const servers = h("input", { spellcheck: "false" });
  const first = h("input", { type: "checkbox" });
  const field = (label: string, control: HTMLElement) => h("label", {}, label, control);
  const onchange = () => {
    if (!form.checkValidity()) return;
    checker.options = {
      maxStates: Number(states.value),
      maxSeconds: Number(seconds.value),
      maxMemory: Number(memory.value) * 2 ** 20,
      stopAtFirst: first.checked,
      invariants: invariants.value.split("\n").filter((line) => line.trim()),
      servers: servers.value.split(/[\s,]+/).filter(Boolean),
    };
  };
  const onsubmit = (event: Event) => {
    event.preventDefault();
    onchange();
    void checker.start();
  };
  const form = h(
    "form",
    { class: "check-options", onchange, onsubmit },
    h(
      "div",
      {},
      field("Most states", states),
      field("Most seconds", seconds),
      field("Most memory, in MiB", memory),
    ),
    field("More invariants, one to a line", invariants),
    field("Agents that may be left waiting", servers),
    h("label", { class: "row" }, first, "Stop at the first failure"),
    h("button", { type: "submit" }, "Check again"),
  );
  return form;
}

export function checkPanel(bench: Workbench, checker: Checker, replay: Replay): Panel {
  const place = ({ line }: Statement) => {
    const file = bench.program.value.files[0]?.name ?? "";
    return (
      line !== null && [button(`Line ${line}`, () => bench.showLine({ file, line }), { class: "quiet" }), " "]
    );
  };

  function failureCard(result: Result, failure: Failure, index: number): HTMLElement {
    const stepThrough = async () => {
      await replay.follow({ failure, ...result.counterexamples[index]! });
      bench.showPanel("Counterexample");
      document.querySelector<HTMLElement>(".alvis-counterexample input")?.focus(); // this button has gone
    };
    return h(
      "div",
      { class: "failure" },
      h("strong", {}, `${titleOf(failure)}, after ${count(failure.steps, "step")}`),
      failure.waiting && list(failure.waiting.map((wait) => [place(wait), wait.message])),
      button("Show counterexample", stepThrough, { class: "primary" }),
    );
  }

  function findings(result: Result): Child {
    const { report } = result;
    const holding = report.invariants.filter(({ holds }) => holds);
    return [
      h("p", {}, countsOf(report)),
      report.failures.map((failure, index) => failureCard(result, failure, index)),
      section(
        "Invariants that hold",
        holding.map(({ name, text }) => (name ? `${name}: ${text}` : text)),
      ),
      section(
        "Never reached",
        report.unreached?.map((each) => [place(each), `${each.agent}: ${each.text}`]) ?? [],
      ),
      h("details", {}, h("summary", {}, "The report in full"), scroller("Report", h("pre", {}, result.text))),
    ];
  }

  const verdict = h("p");
  const bar = h("progress", { "aria-label": "Checking" });
  const cancel = button("Cancel", () => checker.cancel());
  const searching = h("div", { class: "row" }, bar, cancel);
  const found = h("div", { class: "stack" });
  const options = h("details", {}, h("summary", {}, "Limits and options"), optionsForm(checker));
  const element = h("div", { class: "alvis-check stack", tabindex: -1 }, verdict, searching, found, options);

  checker.check.watch((check) => {
    const result = check.phase === "done" ? check.result : undefined;
    const isSearching = check.phase === "searching";
    verdict.className = `verdict ${result?.report.result ?? check.phase}`;
    fill(verdict, summaryOf(check));
    if (!isSearching && document.activeElement === cancel) element.focus();
    searching.hidden = !isSearching;
    fill(found, result && findings(result));
    if (!isSearching && check.phase !== "none") bench.announce(summaryOf(check));
  });
  return { title: "Findings", element, wide: true, refresh: () => checker.ensure() };
}
