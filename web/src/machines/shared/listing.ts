// The assembler's listing as it is printed, or the disassembly of a program that has none.
import { fill, h, reveal, scroller } from "../../app/dom";
import type { Build, State } from "../../engine/api";
import type { Panel, Workbench } from "../part";

async function listingOf(bench: Workbench): Promise<string> {
  const build = bench.build.value;
  if (!build?.ok || build.listing) return build?.listing ?? "";
  return bench.engine.disassembleProgram(bench.launch().project).catch(() => "");
}

/** `isCurrent` picks out the row of the next instruction. */
export function listingPanel(bench: Workbench, isCurrent: (row: string, state: State) => boolean): Panel {
  const text = h("pre", { style: "width: max-content; min-width: 100%" });
  const element = scroller("Listing", text);
  element.style.maxHeight = "100%";
  let listed: Build | null | undefined;
  let rows: HTMLElement[] = [];

  async function refresh() {
    if (listed !== bench.build.value) {
      listed = bench.build.value;
      const lines = ((await listingOf(bench)) || "There is no listing until the program builds.").split(/^/m);
      rows = lines.map((line) => h("span", { style: "display: block; padding-inline: 0.5rem" }, line));
      fill(text, rows);
    }
    const state = listed?.listing ? bench.state.value : null;
    const current = state && rows.find((row) => isCurrent(row.textContent ?? "", state));
    for (const row of rows) row.classList.toggle("current", row === current);
    if (current) reveal(current, element);
  }
  return { title: "Listing", element, wide: true, refresh };
}
