// The panels that every machine has.
import type { Runner } from "../app/runner";
import type { Work } from "../app/work";
import type { Panel, Workbench } from "../machines/part";
import { casesPanel } from "./cases";
import { consolePanel } from "./console";
import { instructionsPanel } from "./instructions";
import { memoryPanel } from "./memory";
import { registersCard } from "./registers";
import { variablesPanel } from "./variables";

export interface CommonPanels {
  registers: HTMLElement;
  panels: Panel[];
}

export function commonPanels(bench: Workbench, work: Work, runner: Runner): CommonPanels {
  return {
    registers: registersCard(runner),
    panels: [
      memoryPanel(runner),
      variablesPanel(runner),
      instructionsPanel(runner),
      casesPanel(bench, work),
      consolePanel(runner),
    ],
  };
}
