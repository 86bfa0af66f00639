// What the C tells of a started RAMM (src/web/ramm).

export type Unit = "pc" | "IR" | "decoder" | "A" | "Q" | "ALU" | "memory" | "input" | "output";

export interface Move {
  from: Unit;
  to: Unit;
  value: string;
}

export interface Phase {
  name: "Fetch" | "Decode" | "Execute";
  sentence: string;
  /** The instruction's address. */
  at: number;
  moves: Move[];
  /** The cell that is read or written. */
  access?: { address: number; word: string; written: boolean };

  // What the units hold as the phase ends.
  pc: string;
  IR: string;
  A: string;
  Q: string;
  decoder?: string;
  ALU?: string;
}

export interface Word {
  text: string;
  kind: "code" | "data" | "unset";
  label: string;
  /** Empty unless the source has code here. */
  instruction: string;
}

export interface View {
  steps: number;
  pc: number;
  cells: Word[];
  /** The three phases of the last step, if there was one. */
  last?: Phase[];
  /** The first two of the next, unless the run has ended. */
  next?: Phase[];
}
