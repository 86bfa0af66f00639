// The editor's keys. Tab indents only for someone who is writing: whoever tabs into the editor tabs out again.
import {
  defaultKeymap,
  historyKeymap,
  indentLess,
  indentMore,
  insertNewline,
  insertNewlineKeepIndent,
} from "@codemirror/commands";
import type { Extension } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import type { MachineName } from "../engine/api";
import { RAMM_COLUMNS } from "./languages";

function tab(view: EditorView, machine: MachineName): boolean {
  const { state } = view;
  const { head, empty } = state.selection.main;
  if (state.readOnly) return false;
  if (!empty) return indentMore(view);
  const column = head - state.doc.lineAt(head).from;
  const width = machine === "dvm" || machine === "uvc" ? 4 : 2;
  const field = machine === "ramm" ? RAMM_COLUMNS.find((start) => start > column) : undefined;
  const blanks = field === undefined ? width - (column % width) : field - column;
  view.dispatch(state.replaceSelection(" ".repeat(blanks)), { scrollIntoView: true, userEvent: "input" });
  return true;
}

export function keys(machine: MachineName): Extension {
  let isWriting = false;
  return [
    EditorView.domEventObservers({
      blur: () => void (isWriting = false),
      click: () => void (isWriting = true),
      keydown: ({ key }) =>
        void (isWriting = key === "Tab" || key === "Shift" ? isWriting : key !== "Escape"),
    }),
    keymap.of([
      {
        key: "Tab",
        run: (view) => isWriting && tab(view, machine),
        shift: (view) => isWriting && indentLess(view),
      },
      // A RAMM label must start in the first column.
      { key: "Enter", run: machine === "ramm" ? insertNewline : insertNewlineKeepIndent },
      ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"),
      ...historyKeymap,
    ]),
  ];
}
