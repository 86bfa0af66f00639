// Puts into words whether a bag's digests hold for a file.
import { h } from "../../app/dom";
import type { Fixity } from "./calls";

const NEUTRAL: Record<string, string> = { none: "no view", undecoded: "not decoded" };

function mark(word: string | undefined): HTMLElement {
  if (word === undefined) return h("span", { class: "muted" }, "not yet checked");
  if (NEUTRAL[word]) return h("span", { class: "muted" }, NEUTRAL[word]);
  const holds = word === "holds";
  const sign = h("span", { "aria-hidden": true }, holds ? "✓\u00a0" : "✗\u00a0");
  return h("span", { class: holds ? "good" : "bad" }, sign, word);
}

export const digestMark = (fixity?: Fixity) => mark(fixity?.digest);
export const viewMark = (fixity?: Fixity) => mark(fixity?.view);

export function hasFailed({ digest, view }: Fixity): boolean {
  return digest !== "holds" || (view !== undefined && view !== "holds" && view !== "none");
}
