// The editor's breakpoints and current lines, and the gutter that shows them.
import { type Extension, StateEffect, StateField, type Transaction } from "@codemirror/state";
import {
  type BlockInfo,
  Decoration,
  EditorView,
  GutterMarker,
  gutter,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import { h } from "../app/dom";
import { announce } from "../app/messages";

type Lines = readonly number[];

/** A marked line is followed through edits, until the whole of it is deleted. */
function follow(lines: Lines, { changes, startState, newDoc }: Transaction): Lines {
  const moved = lines.flatMap((number) => {
    const { from, to } = startState.doc.line(number);
    let deleted = false;
    changes.iterChangedRanges((start, end) => (deleted ||= start <= from && end >= to && end > from));
    return deleted ? [] : newDoc.lineAt(changes.mapPos(from, 1)).number;
  });
  return [...new Set(moved)];
}

function markedLines() {
  const set = StateEffect.define<Lines>();
  const field = StateField.define<Lines>({
    create: () => [],
    update(lines, transaction) {
      const given = transaction.effects.find((effect) => effect.is(set))?.value as Lines | undefined;
      if (given) return [...new Set(given)].filter((line) => line >= 1 && line <= transaction.newDoc.lines);
      return transaction.docChanged && lines.length > 0 ? follow(lines, transaction) : lines;
    },
  });
  return { set, field };
}

export const breakpoints = markedLines();
export const currentLines = markedLines();

function toggleBreakpoint(view: EditorView, position: number): boolean {
  const { number } = view.state.doc.lineAt(position);
  const lines = view.state.field(breakpoints.field);
  const wasSet = lines.includes(number);
  view.dispatch({
    effects: breakpoints.set.of(wasSet ? lines.filter((line) => line !== number) : [...lines, number]),
  });
  announce(`Breakpoint ${wasSet ? "cleared" : "set"} at line ${number}`);
  return true;
}

class Mark extends GutterMarker {
  constructor(private readonly classes: string) {
    super();
  }

  override eq(other: Mark): boolean {
    return other.classes === this.classes;
  }

  override toDOM(): Node {
    return h("span", { class: this.classes });
  }
}

const domEventHandlers = { click: (view: EditorView, line: BlockInfo) => toggleBreakpoint(view, line.from) };

function markGutter(name: string, { field }: typeof breakpoints): Extension {
  return gutter({
    class: `cm-${name}-gutter`,
    renderEmptyElements: true,
    domEventHandlers,
    lineMarker: ({ state }, { from }) =>
      state.field(field).includes(state.doc.lineAt(from).number) ? new Mark(`cm-${name}-mark`) : null,
    lineMarkerChange: ({ state, startState }) => state.field(field) !== startState.field(field),
  });
}

const currentLine = Decoration.line({ class: "cm-current-line", attributes: { "aria-current": "step" } });

export const marks: Extension = [
  breakpoints.field,
  currentLines.field,
  markGutter("breakpoint", breakpoints),
  lineNumbers({ domEventHandlers }),
  markGutter("current", currentLines),
  EditorView.decorations.compute([currentLines.field], (state) =>
    Decoration.set(
      state.field(currentLines.field).map((line) => currentLine.range(state.doc.line(line).from)),
      true,
    ),
  ),
  keymap.of([{ key: "F9", run: (view) => toggleBreakpoint(view, view.state.selection.main.head) }]),
];
