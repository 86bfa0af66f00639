// What the editor knows of a language: colours, errors in place, searching and completion.
import { autocompletion, completeFromList } from "@codemirror/autocomplete";
import { HighlightStyle, StreamLanguage, bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { search, searchKeymap } from "@codemirror/search";
import type { Extension, Text } from "@codemirror/state";
import { type EditorView, keymap } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Diagnostic, MachineName, Vocabulary } from "../engine/api";
import { partOf } from "../machines";
import { highlighterFor } from "./languages";

const colours = HighlightStyle.define([
  { tag: tags.keyword, class: "syntax-keyword" },
  { tag: [tags.typeName, tags.standard(tags.variableName), tags.meta], class: "syntax-builtin" },
  { tag: tags.labelName, class: "syntax-label" },
  { tag: tags.number, class: "syntax-number" },
  { tag: tags.string, class: "syntax-string" },
  { tag: tags.comment, class: "syntax-comment" },
]);

export async function aidsFor(
  machine: MachineName,
  file: { name: string; text: string },
  words: Vocabulary,
): Promise<Extension> {
  const parser =
    (await partOf(machine))?.highlight?.(file, words) ?? highlighterFor(machine, file.text, words);
  const completions = completeFromList([...words.keywords, ...words.builtins]);
  return [
    StreamLanguage.define(parser),
    syntaxHighlighting(colours),
    bracketMatching(),
    search({ top: true }),
    keymap.of(searchKeymap),
    autocompletion({ override: [completions], activateOnTyping: false, icons: false }),
  ];
}

/** The compilers count characters, and the editor counts UTF-16 units. */
function rangeOf(doc: Text, { line, column, length }: Diagnostic): { from: number; to: number } {
  const { from, to, text } = doc.line(Math.min(Math.max(line, 1), doc.lines));
  if (column === 0) return { from, to };
  const after = (characters: number) =>
    from + [...text.slice(0, 2 * characters)].slice(0, characters).join("").length;
  return { from: after(column - 1), to: after(column - 1 + Math.max(length, 1)) };
}

export function underline(view: EditorView, diagnostics: readonly Diagnostic[]): void {
  const marks = diagnostics.map((each) => ({
    ...rangeOf(view.state.doc, each),
    severity: each.severity === "note" ? ("info" as const) : each.severity,
    message: each.message,
  }));
  view.dispatch(setDiagnostics(view.state, marks));
}
