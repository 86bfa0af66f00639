// What passes between client.ts and worker.ts.
import type { State } from "./api";
import type { Runner } from "./runner";

export type Method = keyof Runner | "call";

/** The module comes first, and once. */
export type ToWorker = { module: WebAssembly.Module } | { id: number; method: Method; args: unknown[] };

export type FromWorker =
  | { kind: "reply"; id: number; value: unknown }
  | { kind: "progress"; id: number; value: unknown }
  | { kind: "refusal"; id: number; message: string }
  | { kind: "state"; state: State | null }
  | { kind: "crash"; message: string };
