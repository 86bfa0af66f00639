// What is said of a decoded file: any refusal, its facts and warnings, and its tagged view.
import { type Child, h, scroller } from "../../app/dom";
import { count, size } from "../../app/words";
import type { Showing, Subject, View } from "./calls";
import { digestMark, viewMark } from "./fixity";

const REFUSALS: Record<string, string> = {
  damaged: "Damaged",
  unsupported: "Unsupported",
  limit: "Past a limit",
  fault: "No view",
  unreadable: "Not finished",
};

function withoutModule({ row }: Subject, { format, bundled }: Showing): string {
  if (row?.decoder) return `The bag's module ${row.decoder}.uvc is missing or cannot be run.`;
  if (row) return `The bag keeps this file without a view${row.note ? `: ${row.note}` : ""}.`;
  const start = format ? `There is no decoder for ${format}.` : "No decoder knows this file's format.";
  return bundled ? `${start} The bundled ones read ${bundled.join(", ")}.` : start;
}

/** What the user must know before trusting what is shown. Plain text that is shown as it is lacks no module. */
export function alarms(subject: Subject, showing: Showing, isShown: boolean): string[] {
  const { view, fixity } = showing;
  const { format, decoder } = subject.row ?? showing;
  const isPlainText = isShown && !format && !decoder;
  return [
    fixity?.digest === "altered" && "This file has been altered: its digest is not the one in the manifest.",
    fixity?.view === "differs" && "The module gives another view than the bag records.",
    view && view.verdict !== "made" && `${REFUSALS[view.verdict] ?? view.verdict}: ${view.cause}.`,
    !view && !isPlainText && withoutModule(subject, showing),
  ].filter((text) => typeof text === "string");
}

export function facts({ file, row }: Subject, showing: Showing, seconds: number): HTMLElement {
  const { format, pronom, pronomName, decoder } = row ?? showing;
  const { view, fixity } = showing;
  const origin = row ? `the bag's own uvc/decoders/${decoder}.uvc` : `the bundled ${decoder}.uvc`;
  const rows: [string, Child][] = [
    ["Format", `${format || "unknown"}, ${size(file.file.size)}`],
    ["PRONOM", pronom && [h("code", {}, pronom), " ", pronomName]],
    ["Contents", view?.contents],
    ["Decoded by", view && `${origin}, in ${count(view.steps, "step")} and ${seconds.toFixed(1)} s`],
    ["View's SHA-256", view?.digest && h("code", {}, view.digest)],
    ["Manifest digest", fixity && digestMark(fixity)],
    ["View digest", row && fixity && viewMark(fixity)],
    ["Warnings", view?.warnings.join("; ")],
    ["Bag's note", view && row?.note],
  ];
  const pairs = rows.map(([name, value]) => value && [h("dt", {}, name), h("dd", {}, value)]);
  return h("dl", { class: "facts" }, pairs);
}

export function taggedView(view: View): HTMLElement {
  const box = scroller("Tagged view", h("pre", {}, view.tagged));
  box.classList.add("tagged");
  const sent = count(view.messages, "message");
  const note =
    view.verdict === "made" ? `The module sent ${sent}.` : `The module sent ${sent} before it stopped.`;
  return h("section", { class: "stack" }, h("h3", {}, "Tagged view"), h("p", { class: "muted" }, note), box);
}
