// Finds each machine's part by its folder.
import type { MachineName } from "../engine/api";
import type { Part } from "./part";

const found = import.meta.glob<Part>("./*/index.ts", { import: "default", eager: true });

export function partOf(machine: MachineName): Part | undefined {
  return found[`./${machine}/index.ts`];
}
