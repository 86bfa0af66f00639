// Dialogs. The browser holds the focus inside one, closes it on Escape, and gives the focus back.
import { type Child, button, h, setText, uniqueId } from "./dom";
import { icon } from "./icons";
import { reason } from "./words";

export function openDialog(title: string, ...contents: Child[]): HTMLDialogElement {
  const id = uniqueId();
  const close = button(icon("close"), () => dialog.close(), { class: "quiet square", "aria-label": "Close" });
  const dialog: HTMLDialogElement = h(
    "dialog",
    { "aria-labelledby": id, onclose: () => dialog.remove() },
    h("div", { class: "dialog-head" }, h("h2", { id }, title), close),
    h("div", { class: "stack" }, contents),
  );
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

export function field(label: string, control: HTMLElement): HTMLElement {
  control.id ||= uniqueId();
  return h("div", { class: "field" }, h("label", { for: control.id }, label), control);
}

export function textInput(value = ""): HTMLInputElement {
  return h("input", { type: "text", value, spellcheck: "false", autocomplete: "off", autocapitalize: "off" });
}

/** If `submit` throws, the form shows why and keeps what was typed. */
export function form(action: string, submit: () => unknown, ...contents: Child[]): HTMLFormElement {
  const problem = h("p", { class: "bad", role: "alert", hidden: true });
  const onsubmit = async (event: Event) => {
    event.preventDefault();
    try {
      await submit();
      problem.hidden = true;
    } catch (error) {
      problem.hidden = false;
      setText(problem, reason(error));
    }
  };
  return h("form", { class: "form", onsubmit }, contents, h("button", { type: "submit" }, action), problem);
}

/** Asks for a line of text, until `accept` takes it without throwing. */
export function ask(title: string, label: string, value: string, accept: (text: string) => unknown): void {
  const input = textInput(value);
  const submit = async () => {
    await accept(input.value.trim());
    dialog.close();
  };
  const dialog = openDialog(title, form("OK", submit, field(label, input)));
  input.focus();
  input.select();
}
