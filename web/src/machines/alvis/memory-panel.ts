// All that a model's state holds: each agent's mode, place and variables, with their changes marked.
import { fill, h, table } from "../../app/dom";
import { Changes } from "../../panels/values";
import type { Panel, Workbench } from "../part";
import { Contents, look } from "../shared/started";
import type { Agent, Live } from "./types";

export function memoryPanel(bench: Workbench): Panel {
  const changes = new Changes(bench);
  const list = h("div");
  const contents = new Contents(list);

  const row = ({ name, mode, line, variables }: Agent) => [
    name,
    changes.show(`${name} mode`, mode),
    changes.show(`${name} line`, String(line?.line ?? "")),
    variables.map((text, index) => h("div", { class: "mono" }, changes.show(`${name} ${index}`, text))),
  ];

  async function refresh() {
    const live = await look<Live>(bench, "alvis", "alvis_live");
    contents.show(live !== null);
    changes.begin();
    fill(list, live && table("Memory", ["Agent", "Mode", "Line", "Variables"], live.agents.map(row)));
  }
  return { title: "Memory", element: contents.element, wide: true, refresh };
}
