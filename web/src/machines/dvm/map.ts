// What the C tells of a started DVM (src/web/dvm/map.c), and the sentence that goes with it.
import { count } from "../../app/words";

export type Stage =
  | "cold"
  | "loading"
  | "warm"
  | "kernel"
  | "exit"
  | "suspended"
  | "resumed"
  | "program" // one that has no loader
  | "halted"
  | "fault";

export interface Region {
  name: string;
  kind: string;
  start: number;
  /** Just past it. */
  end: number;
}

export interface MemoryMap {
  steps: number;
  /** "AVM", "BVM", "CVM" or "DVM". */
  model: string;
  stage: Stage;
  isImage: boolean;
  /** Where two overlap, the later counts. */
  regions: Region[];
  /** Absent if there is no loader. `placed` of its bytes are in memory. */
  kernel?: { start: number; length: number; placed: number };
  cells: { value: number; label: string }[];
  next: { address: number; size: number; text: string; comment?: string };
  /** The start of what it has yet to read. */
  unread: string;
}

export function tell({ stage, kernel, model, next, isImage, steps }: MemoryMap): string {
  const { start = 0, length = 0, placed = 0 } = kernel ?? {};
  if (isImage && !steps)
    return `The image has put memory back as it was. The machine goes on at ${next.address}.`;
  switch (stage) {
    case "cold":
      return "Memory holds nothing but the loader. It reads where the kernel is to go, and how long it is.";
    case "loading":
      return `The loader reads a byte and stores it, from cell ${start} on: ${placed} of ${count(length, "byte")} placed.`;
    case "warm":
      return `The kernel is in place. The loader reads the arguments into R1 and R2, and jumps to ${start}.`;
    case "kernel":
      return "The loader has handed over, and the kernel is running.";
    case "exit":
      return "The kernel has left its result, and jumped to the loader's exit, which suspends the machine.";
    case "suspended":
      return "The machine has suspended itself. Its image keeps memory and pc, but not the registers.";
    case "resumed":
      return "The machine jumps to the warm start. The kernel is still in memory, and need not be loaded again.";
    case "program":
      return `This ${model} has no loader: the program is the whole of memory.`;
    case "halted":
      return `The machine has halted. The ${model} cannot suspend itself; that comes with the CVM.`;
    case "fault":
      return "A fault has stopped the machine, which can therefore be neither suspended nor resumed.";
  }
}
