// Tells the user things: messages that are seen and spoken, and announcements that are only spoken.
import { button, h } from "./dom";
import { icon } from "./icons";
import { reason } from "./words";

const NOTE_MILLISECONDS = 8000;
const MOST_SHOWN = 3;

const notes = h("div", { "aria-live": "polite" });
const errors = h("div");
const spoken = h("div", { class: "unseen", "aria-live": "polite" });

export const messages = h("section", { class: "messages", "aria-label": "Messages" }, errors, notes, spoken);

let focusBefore: HTMLElement | undefined;
messages.addEventListener("focusin", ({ relatedTarget: from }) => {
  if (from instanceof HTMLElement && !messages.contains(from)) focusBefore = from;
});

export interface Remedy {
  label: string;
  action(): unknown;
}

/** Takes down a message that is no longer true. */
export function withdraw(text: string): void {
  for (const old of [...notes.children, ...errors.children])
    if (old.firstChild?.textContent === text) old.remove();
}

/** Those that offer a remedy stay, since Escape is pressed for other reasons too. */
export function dismissAll(): void {
  for (const message of messages.querySelectorAll(".message:not(:has(.remedy))")) message.remove();
}

/** An error, or a message with a remedy, stays until it is dismissed. */
export function notify(text: string, kind: "note" | "error" = "note", remedy?: Remedy): void {
  const list = kind === "error" ? errors : notes;
  const dismiss = () => {
    if (message.contains(document.activeElement)) focusBefore?.focus({ preventScroll: true });
    message.remove();
  };
  const message: HTMLElement = h(
    "div",
    { class: `message ${kind}` },
    h("p", { role: kind === "error" ? "alert" : null }, text),
    remedy && button(remedy.label, () => (dismiss(), remedy.action()), { class: "remedy" }),
    button(icon("close"), dismiss, { class: "quiet square", "aria-label": "Dismiss" }),
  );
  withdraw(text);
  list.append(message);
  if (list.children.length > MOST_SHOWN) list.firstChild?.remove();
  if (kind === "note" && !remedy) setTimeout(dismiss, NOTE_MILLISECONDS);
}

export function announce(text: string): void {
  spoken.replaceChildren(h("p", {}, text));
}

/** Does something that may fail, and shows why if it does. */
export async function attempt(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    notify(reason(error), "error");
  }
}
