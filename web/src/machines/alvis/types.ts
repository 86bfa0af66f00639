// What the C tells of an Alvis model (src/web/alvis).
import type { Line } from "../../engine/api";

// ---- The model that is started ----

export interface Port {
  id: number;
  name: string;
  isProcedure: boolean;
  state: "" | "waiting" | "open" | "closed";
}

export interface Agent {
  name: string;
  isPassive: boolean;
  /** Whether it takes the next step. */
  isNext: boolean;
  mode: "idle" | "running" | "waiting" | "taken" | "free" | "finished";
  /** Empty if it stands at none. */
  statement: string;
  line?: Line;
  /** What it waits for, as a sentence; or empty. */
  wait: string;
  /** Its whole state, as a Graph has it. */
  tuple: string;
  ports: Port[];
  variables: string[];
}

export interface Connection {
  /** The ids of ports. An end that is absent is the outside. */
  from?: number;
  to?: number;
  isTwoWay: boolean;
  type: string;
  isNext: boolean;
  isInCall: boolean;
}

export interface Live {
  steps: number;
  isReplaying: boolean;
  /** The next step in words; empty if there is none. */
  next: string;
  agents: Agent[];
  connections: Connection[];
  /** The steps that could be the next, as the debugger's `choose` numbers them from 1. */
  choices: string[];
}

// ---- A check ----

export interface GraphState {
  number: number;
  kind: "plain" | "deadlock" | "termination" | "invariant" | "fault";
  /** Whether it has transitions that are left out. */
  goesOn: boolean;
  /** One for each agent. */
  tuples: string[];
}

export interface Graph {
  isWhole: boolean;
  /** The limits of a graph that is given whole. */
  mostStates: number;
  mostEdges: number;
  states: GraphState[];
  edges: { from: number; to: number; label: string }[];
  /** The states of a counterexample, from the initial one. */
  path: number[];
}

export interface Statement {
  agent: string;
  line: number | null;
  text: string;
}

export interface Failure {
  kind: "deadlock" | "invariant" | "fault";
  message: string;
  steps: number;
  /** The last steps, if there are very many. */
  trace: (Statement & { effect: string })[];
  waiting?: (Statement & { message: string })[];
}

/** What `vitrine check --json` prints. */
export interface Report {
  result: "passed" | "failed" | "incomplete";
  complete: boolean;
  stopped: string | null;
  states: number;
  transitions: number;
  depth: number;
  real_deadlocks: number;
  terminations: number;
  invariants: { name: string | null; text: string; holds: boolean | null }[];
  failures: Failure[];
  unreached: Statement[] | null;
}

export interface Findings {
  text: string;
  json: string;
  /** Absent if a limit has left the states unfit to be drawn. */
  graph?: Graph;
  /** One for each failure. `file` is what `vitrine check --trace` writes. */
  counterexamples: { file: string; graph?: Graph }[];
}

export interface Progress {
  states: number;
  transitions: number;
  memory: number;
}
