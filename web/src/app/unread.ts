// A snapshot holds no input. What the last one that was exported had still to read is remembered here, so that
// opening it goes on as the run would have.
import type { Program } from "../machines/part";
import { recall, remember } from "./preferences";

const MOST_CHARACTERS = 2 ** 16;

type Input = Pick<Program, "input" | "inputEnds">;

function fingerprint(snapshot: Uint8Array): string {
  return `${snapshot.length}:${snapshot.reduce((hash, byte) => (Math.imul(hash, 31) + byte) | 0, 0)}`;
}

export function restOf(input: string, bytesTaken: number): string {
  return new TextDecoder().decode(new TextEncoder().encode(input).subarray(bytesTaken));
}

export function rememberUnread(snapshot: Uint8Array, { input, inputEnds }: Input): void {
  if (input.length > MOST_CHARACTERS) return;
  remember("unread", `${fingerprint(snapshot)} ${inputEnds ? "ends" : "asks"} ${input}`);
}

export function recallUnread(snapshot: Uint8Array): Input | undefined {
  const [, of, ending, input = ""] = /^(\S+) (\S+) (.*)$/s.exec(recall("unread") ?? "") ?? [];
  return of === fingerprint(snapshot) ? { input, inputEnds: ending === "ends" } : undefined;
}
