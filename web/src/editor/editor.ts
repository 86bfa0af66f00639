// One CodeMirror view, which shows one file at a time and keeps each file's history of edits.
import { history } from "@codemirror/commands";
import { Annotation, Compartment, EditorState } from "@codemirror/state";
import { EditorView, type ViewUpdate, highlightSpecialChars } from "@codemirror/view";
import { attempt } from "../app/messages";
import type { Diagnostic, Engine, MachineName } from "../engine/api";
import { aidsFor, underline } from "./aids";
import { keys } from "./keys";
import { breakpoints, currentLines, marks } from "./marks";

export interface Shown {
  /** Tells this file from all others, in any program. */
  key: string;
  machine: MachineName;
  name: string;
  text: string;
  readOnly: boolean;
  breakpoints: readonly number[];
}

export interface EditorEvents {
  /** The text is absent if only the breakpoints have changed. */
  edited(text: string | undefined, breakpoints: readonly number[]): void;
  moved(line: number, column: number): void;
}

/** Marks a change that the user did not make here. */
const fromOutside = Annotation.define<true>();
const aids = new Compartment();

/** The one stretch in which two texts differ, so that the cursor and the marks outside it stay. */
function difference(old: string, text: string) {
  const most = Math.min(old.length, text.length);
  let [head, tail] = [0, 0];
  while (head < most && old[head] === text[head]) head++;
  while (head + tail < most && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  return { from: head, to: old.length - tail, insert: text.slice(head, text.length - tail) };
}

export class Editor {
  private readonly view = new EditorView();
  private readonly states = new Map<string, EditorState>();
  private key = "";
  readonly element = this.view.dom;

  constructor(
    private readonly engine: Engine,
    private readonly hintId: string,
    private readonly events: EditorEvents,
  ) {}

  show(file: Shown): void {
    if (file.key !== this.key) {
      this.states.set(this.key, this.view.state);
      this.key = file.key;
      this.view.setState(this.states.get(file.key) ?? this.newState(file));
      this.view.scrollDOM.scrollTo(0, 0);
      void attempt(() => this.addAids(file));
    }
    const { state } = this.view;
    const [old, text] = [state.doc.toString(), file.text.replace(/\r\n?/g, "\n")];
    if (old === text && String(state.field(breakpoints.field)) === String(file.breakpoints)) return;
    const effects = breakpoints.set.of(file.breakpoints);
    this.view.dispatch({ changes: difference(old, text), effects, annotations: fromOutside.of(true) });
  }

  private newState({ machine, text, readOnly }: Shown): EditorState {
    const attributes = {
      "aria-label": "Program source",
      "aria-describedby": this.hintId,
      "data-machine": machine,
      tabindex: "0",
    };
    return EditorState.create({
      doc: text,
      extensions: [
        marks,
        history(),
        highlightSpecialChars(),
        EditorView.lineWrapping,
        aids.of([]),
        keys(machine),
        EditorState.readOnly.of(readOnly),
        EditorView.contentAttributes.of(attributes),
        EditorView.updateListener.of((update) => this.updated(update)),
      ],
    });
  }

  private async addAids(file: Shown): Promise<void> {
    const words = await this.engine.vocabulary(file.machine);
    const extension = await aidsFor(file.machine, file, words);
    if (file.key === this.key) this.view.dispatch({ effects: aids.reconfigure(extension) });
  }

  private updated({ state, startState, docChanged, transactions }: ViewUpdate): void {
    const { head } = state.selection.main;
    const line = state.doc.lineAt(head);
    this.events.moved(line.number, head - line.from + 1);
    if (transactions.some((transaction) => transaction.annotation(fromOutside))) return;
    const lines = state.field(breakpoints.field);
    if (docChanged || lines !== startState.field(breakpoints.field)) {
      this.events.edited(docChanged ? state.doc.toString() : undefined, lines);
    }
  }

  underline(diagnostics: readonly Diagnostic[]): void {
    underline(this.view, diagnostics);
  }

  /** Scrolls the editor to the first of them, but never the page, which would take the buttons out of reach. */
  markCurrent(lines: readonly number[], scroll: boolean): void {
    const { view } = this;
    if (String(view.state.field(currentLines.field)) === String(lines)) return;
    view.dispatch({ effects: currentLines.set.of(lines) });
    const [first] = view.state.field(currentLines.field);
    if (first === undefined || !scroll) return;
    const { top, bottom, height } = view.lineBlockAt(view.state.doc.line(first).from);
    const box = view.scrollDOM;
    if (top < box.scrollTop || bottom + height > box.scrollTop + box.clientHeight)
      box.scrollTop = top - box.clientHeight / 3;
  }

  goTo(line: number, column = 1): void {
    const { doc } = this.view.state;
    const { from, to } = doc.line(Math.min(Math.max(line, 1), doc.lines));
    this.select(Math.min(from + Math.max(column - 1, 0), to));
  }

  select(anchor: number, head = anchor): void {
    this.view.dispatch({ selection: { anchor, head }, scrollIntoView: true });
    this.view.focus();
  }
}
