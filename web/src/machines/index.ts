// Finds each machine's part by its folder, and unpacks it when it is first needed.
import type { MachineName } from "../engine/api";
import type { Part } from "./part";

const found = import.meta.glob<Part>("./*/index.ts", { import: "default" });

export async function partOf(machine: MachineName): Promise<Part | undefined> {
  return found[`./${machine}/index.ts`]?.();
}
