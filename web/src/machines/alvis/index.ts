// What Alvis adds to the page.
import { button, h } from "../../app/dom";
import type { Part, SaveChoice, Workbench } from "../part";
import { stemOf } from "../shared/started";
import "./alvis.css";
import { checkPanel } from "./check-panel";
import { Checker } from "./checker";
import { counterexamplePanel } from "./counterexample-panel";
import { memoryPanel } from "./memory-panel";
import { diagramPanel, graphPanel } from "./picture-panels";
import { Replay } from "./replay";

function tools(bench: Workbench, checker: Checker, replay: Replay): HTMLElement {
  const check = button("Check", () => {
    void checker.start();
    bench.showPanel("Findings");
  });
  const leave = button("Leave counterexample", () => {
    check.focus();
    return replay.follow(null);
  });
  check.title = "Look in every state for deadlocks, faults and broken invariants";
  replay.followed.watch((followed) => (leave.hidden = !followed));
  return h("div", { class: "row" }, check, leave);
}

function saves(bench: Workbench, checker: Checker, replay: Replay): SaveChoice[] {
  const choice = (
    label: string,
    about: string,
    extension: string,
    make: () => string | Promise<string>,
  ): SaveChoice => ({
    label,
    about,
    make: async () => ({ name: stemOf(bench) + extension, contents: await make() }),
  });
  function result() {
    const check = checker.check.value;
    if (check.phase !== "done") throw new Error("There are no findings yet. Press Check first.");
    return check.result;
  }
  function trace() {
    const counterexample = replay.followed.value ?? result().counterexamples[0];
    if (!counterexample) throw new Error("The check found no failure, so there is no counterexample.");
    return counterexample.file;
  }
  return [
    choice("Report of the check", "What vitrine check prints", ".txt", () => result().text),
    choice("Counterexample", "For vitrine run --replay", ".trace", trace),
    choice("State graph as DOT", "For Graphviz", ".dot", () => checker.graphFile(true)),
    choice("State graph as Aldebaran", "For CADP and mCRL2", ".aut", () => checker.graphFile(false)),
  ];
}

export default {
  attach(bench) {
    const checker = new Checker(bench);
    const replay = new Replay(bench, checker);
    const shared = [bench, checker, replay] as const;
    return {
      panels: [
        diagramPanel(bench),
        checkPanel(...shared),
        graphPanel(...shared),
        counterexamplePanel(...shared),
        memoryPanel(bench),
      ],
      without: ["Instructions"],
      tools: tools(...shared),
      saves: saves(...shared),
      prepare: (launch, use) => (use === "start" ? replay.prepare(launch) : launch),
    };
  },
} satisfies Part;
