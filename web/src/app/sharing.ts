// The dialog that gives a link to the program, and takes one that was made for a page somewhere else.
import { field, form, openDialog, textInput } from "./dialog";
import { button, h, setText } from "./dom";
import { linkTo, readLink } from "./link";
import type { Work } from "./work";

export async function showShare(work: Work): Promise<void> {
  const link = textInput(await linkTo(work.program.value));
  link.readOnly = true;
  const outcome = h("p", { role: "status", class: "muted" });
  const copy = async () => {
    link.focus();
    link.select();
    try {
      await navigator.clipboard.writeText(link.value);
      setText(outcome, "Copied to the clipboard.");
    } catch {
      setText(outcome, "The link is selected: copy it with Ctrl+C.");
    }
  };
  const received = textInput();
  const open = async () => {
    work.add(await readLink(received.value));
    dialog.close();
  };
  const dialog = openDialog(
    "Share",
    h("p", {}, "The link itself holds the program, its input, cases and breakpoints. Nothing is uploaded."),
    h("div", { class: "form" }, field("Link", link), button("Copy", copy, { class: "primary" })),
    outcome,
    h("h3", {}, "Were you sent one?"),
    h("p", {}, "If it points to a copy of this page that you cannot reach, paste it here."),
    form("Load", open, field("Received address", received)),
  );
  await copy();
}
