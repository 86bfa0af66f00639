// The code around the next instruction, as it now lies in memory.
import { fill, h, setAttributes, table, unseen } from "../app/dom";
import type { Runner } from "../app/runner";
import type { Address, Instruction } from "../engine/api";
import type { Panel } from "../machines/part";
import { NOT_STARTED } from "./values";

const SHOWN = 16;

export function instructionsPanel({ engine, state }: Runner): Panel {
  const element = h("div");
  /** It stays while the next instruction is in view, so that a step moves the mark and not the code. */
  let from: Address | undefined;

  async function refresh(): Promise<void> {
    const next = state.value?.next.address;
    if (!next) {
      from = undefined;
      return void fill(element, h("p", { class: "empty" }, NOT_STARTED));
    }
    const isNext = ({ address }: Instruction) =>
      address.space === next.space && address.offset === next.offset;
    let code = from ? await engine.instructions(from, SHOWN).catch(() => []) : [];
    if (!code.some(isNext)) code = await engine.instructions((from = next), SHOWN);
    const rows = code.map((each) => [
      h("code", {}, each.name, isNext(each) && unseen(" next")),
      h("code", {}, each.label),
      h("code", {}, each.text),
      each.line?.line,
    ]);
    const listing = table("Instructions", ["Address", "Label", "Instruction", "Line"], rows);
    const row = listing.tBodies[0]?.rows[code.findIndex(isNext)];
    if (row) setAttributes(row, { class: "current", "aria-current": "step" });
    fill(element, listing);
  }

  return { title: "Instructions", element, refresh };
}
