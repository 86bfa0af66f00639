// Colours each machine's source. The reserved words come from the assemblers' and compilers' own tables, and
// nothing here decides what is correct.
import type { StreamParser, StringStream } from "@codemirror/language";
import type { MachineName, Vocabulary } from "../engine/api";

/** How deep in enclosing comments the text is. */
interface Nesting {
  depth: number;
}

interface Syntax {
  line?: string;
  block?: { open: string; close: string };
  /** Tried in order, before words. */
  patterns: [RegExp, string][];
  anyCase?: boolean;
}

const NUMBER: [RegExp, string] = [/^\d\w*(\.\d\w*)?/, "number"];
const STRING: [RegExp, string] = [/^("(\\.|[^"\\])*"?|'(\\.[^']*|[^'\\])')/, "string"];

const SYNTAXES = {
  dvm: {
    line: ";",
    anyCase: true,
    patterns: [NUMBER, STRING, [/^\w+:/, "labelName"], [/^\.\w+/, "typeName"]],
  },
  uvc: { line: "#", anyCase: true, patterns: [NUMBER, STRING, [/^\w+:/, "typeName"]] },
  lilith: { block: { open: "(*", close: "*)" }, patterns: [NUMBER, [/^("[^"]*"?|'[^']*'?)/, "string"]] },
  alvis: { line: "--", block: { open: "{-", close: "-}" }, patterns: [NUMBER, STRING] },
  xml: {
    block: { open: "<!--", close: "-->" },
    patterns: [
      [/^<[/?]?[\w:-]+|^[/?]?>/, "labelName"],
      [/^[\w:-]+(?==")/, "typeName"],
      [/^&\w+;/, "number"],
      NUMBER,
      STRING,
    ],
  },
} satisfies Record<string, Syntax>;

function classifier({ keywords, builtins }: Vocabulary, anyCase = false): (word: string) => string | null {
  const fold = (word: string) => (anyCase ? word.toUpperCase() : word);
  const kinds = new Map([
    ...builtins.map((word) => [fold(word), "typeName"] as const),
    ...keywords.map((word) => [fold(word), "keyword"] as const),
  ]);
  return (word) => kinds.get(fold(word)) ?? null;
}

function skipComment(
  stream: StringStream,
  state: Nesting,
  { open, close }: { open: string; close: string },
): string {
  while (state.depth > 0 && !stream.eol()) {
    if (stream.match(close)) state.depth--;
    else if (stream.match(open)) state.depth++;
    else stream.next();
  }
  return "comment";
}

function freeForm({ line, block, patterns, anyCase }: Syntax, words: Vocabulary): StreamParser<Nesting> {
  const classify = classifier(words, anyCase);
  return {
    languageData: { commentTokens: { line, block } },
    startState: () => ({ depth: 0 }),
    token(stream, state) {
      // In Alvis, "{--" is a brace and then a line comment.
      if (block && state.depth === 0 && !stream.match("{--", false) && stream.match(block.open))
        state.depth = 1;
      if (block && state.depth > 0) return skipComment(stream, state, block);
      if (line && stream.match(line)) {
        stream.skipToEnd();
        return "comment";
      }
      for (const [pattern, kind] of patterns) if (stream.match(pattern)) return kind;
      if (stream.match(/^\w+/)) return classify(stream.current());
      stream.next();
      return null;
    },
  };
}

/** Where the RAMM's operation, operand and remark begin, counted from 0. */
export const RAMM_COLUMNS = [6, 10, 19] as const;

function ramm(words: Vocabulary): StreamParser<unknown> {
  const classify = classifier(words, true);
  const [operation, operand, remark] = RAMM_COLUMNS;
  return {
    token(stream) {
      const isMachineCode = /^[-\d?][\d?]{3}/.test(stream.string);
      if (stream.eatSpace()) return null;
      if (stream.pos >= (isMachineCode ? 4 : remark)) {
        stream.skipToEnd();
        return "comment";
      }
      if (stream.match(/^[-+]?[\d?]+/)) return "number";
      if (!stream.match(/^\w+/)) stream.next();
      if (stream.start < operation) return "labelName";
      return stream.start < operand ? classify(stream.current()) : null;
    },
  };
}

export function highlighterFor(machine: MachineName, text: string, words: Vocabulary): StreamParser<unknown> {
  if (machine === "ramm") return ramm(words);
  const isXml = machine === "alvis" && text.trimStart().startsWith("<");
  return freeForm(SYNTAXES[isXml ? "xml" : machine], words) as StreamParser<unknown>;
}
