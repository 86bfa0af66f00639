// What the DVM adds to the page.
import { h } from "../../app/dom";
import type { State } from "../../engine/api";
import type { Part, Workbench } from "../part";
import { listingPanel } from "../shared/listing";
import { Boot } from "./boot";
import "./dvm.css";
import { Images } from "./images";
import { mapPanel } from "./panel";

function stageChoice(bench: Workbench): HTMLElement {
  const option = (stage: string) => h("option", { value: stage }, stage.toUpperCase() || "As written");
  const choice = h("select", { id: "choose-stage" }, ["", "avm", "bvm", "cvm", "dvm"].map(option));
  choice.addEventListener("change", () =>
    bench.edit({ settings: choice.value ? { stage: choice.value } : {} }),
  );
  bench.program.watch(({ settings }) => (choice.value = String(settings.stage ?? "")));
  return h("div", { class: "choice" }, h("label", { for: choice.id }, "Stage"), choice);
}

/** A row of the listing starts with the number of its line. */
const isCurrent = (row: string, state: State) => parseInt(row) === state.line?.line;

export default {
  attach(bench) {
    const [boot, images] = [new Boot(bench), new Images(bench)];
    return {
      panels: [mapPanel(bench, boot, images), listingPanel(bench, isCurrent)],
      without: ["Memory"],
      tools: stageChoice(bench),
      unread: () => images.unread(),
      leave: () => boot.stop(),
    };
  },
} satisfies Part;
