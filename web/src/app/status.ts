// Says in words where a machine stands, and what a move has changed.
import type { State } from "../engine/api";
import type { Runner } from "./runner";
import { count } from "./words";

const MOST_SPOKEN = { characters: 200, lines: 10 }; // of the output

/** A line of Modula-2 or Alvis is many instructions, and to name the next would not help. */
function place({ machine, line, next }: State): string {
  if (line && (machine === "lilith" || machine === "alvis")) return `line ${line.line}`;
  return `${line ? `line ${line.line}` : `address ${next.name}`}: ${next.text}`;
}

/** Modula-2's report goes on to quote the line and the calls, which the editor and Variables show. */
function cause({ machine, message }: State): string {
  return machine === "lilith" ? message.replace(/\n.*/s, "").replace(" error:", "") : message;
}

function standing(state: State, hasMoved: boolean): string {
  const remark = state.message && ` (${state.message})`;
  switch (state.status) {
    case "running":
      return `Running…${remark}`;
    case "paused":
      return `${hasMoved && state.steps > 0 ? "Paused" : "Ready"} at ${place(state)}${remark}`;
    case "breakpoint":
      return `Breakpoint at ${place(state)}`;
    case "waiting":
      return "Waiting for input";
    case "halted":
      return `Halted${state.exitStatus ? ` with status ${state.exitStatus}` : ""}`;
    case "fault":
      return `Fault: ${cause(state)}`;
    case "limit":
      return `Stopped: ${cause(state)}`;
  }
}

export function describe(runner: Runner): string {
  const [build, state, { hasMoved }] = [runner.build.value, runner.state.value, runner];
  if (runner.building.value && !(build && (state || !build.ok))) return "Starting…";
  const errors = build?.diagnostics.filter((each) => each.severity === "error").length ?? 0;
  if (errors > 0) return `The program has ${count(errors, "error")}, and cannot run`;
  if (!state) return "Stopped. Run or Step starts again";
  return runner.stale.value && hasMoved ? "Edited. Run or Step starts again" : standing(state, hasMoved);
}

/** For a screen reader: what others see marked in the registers and added to the output. */
export function describeChanges(before: State, after: State): string {
  const old = new Map(before.registers.map(({ name, text }) => [name, text]));
  const changed = after.registers.filter(({ name, text }) => old.get(name) !== text).slice(0, 6);
  const added = after.output.startsWith(before.output) ? after.output.slice(before.output.length) : "";
  const parts = changed.map(({ name, text }) => `${name} is ${text.slice(0, 40)}.`);
  const printed = added
    .slice(-MOST_SPOKEN.characters)
    .trim()
    .split("\n")
    .slice(-MOST_SPOKEN.lines)
    .join("\n");
  return [printed && `Output: ${printed}.`, ...parts].join(" ").trim();
}
