// Reads XML with saxes, and words it as the events that expat would give (src/web/platform/expat.c).
import { SaxesParser } from "saxes";
import { encoder, type Heap } from "./heap";

const [START, END, TEXT, ERROR] = [0, 1, 2, 3];
const [NO_ELEMENTS, INVALID_TOKEN, TAG_MISMATCH, UNDEFINED_ENTITY] = [2, 3, 4, 5];

/** It stands for the source from `from` up to `to`. */
interface XmlEvent {
  kind: number;
  from: number;
  to: number;
  strings: string[];
}

function causeOf(message: string): number {
  if (/unclosed tag|must contain a root/.test(message)) return NO_ELEMENTS;
  if (/unexpected close tag|unmatched closing/.test(message)) return TAG_MISMATCH;
  return /undefined entity/.test(message) ? UNDEFINED_ENTITY : INVALID_TOKEN;
}

/** Each reference is an event of its own, so that the text around it keeps its place in the source. */
function textEvents(raw: string, from: number, decoded: string): XmlEvent[] {
  let taken = 0;
  return raw
    .split(/(&[^;]*;)/)
    .filter(Boolean)
    .map((piece) => {
      const character = String.fromCodePoint(decoded.codePointAt(taken) ?? 0);
      const text = piece.startsWith("&") ? character : piece;
      taken += text.length;
      return { kind: TEXT, from, to: (from += piece.length), strings: [text] };
    });
}

function eventsOf(source: string): XmlEvent[] {
  const parser = new SaxesParser();
  const events: XmlEvent[] = [];
  let done = 0;
  const passMarkup = () => (done = source.indexOf(">", parser.position - 1) + 1);
  const addTag = (kind: number, strings: string[]) =>
    events.push({ kind, from: source.lastIndexOf("<", parser.position - 1), to: passMarkup(), strings });

  for (const name of ["xmldecl", "doctype", "comment", "processinginstruction"] as const)
    parser.on(name, passMarkup);
  parser.on("opentag", (tag) => addTag(START, [tag.name, ...Object.entries(tag.attributes).flat()]));
  parser.on("closetag", (tag) => addTag(END, [tag.name]));
  parser.on("text", (text) => {
    const from = done;
    done = source.indexOf("<", from);
    if (done >= 0) for (const event of textEvents(source.slice(from, done), from, text)) events.push(event);
  });
  parser.on("cdata", (text) => {
    const from = done + "<![CDATA[".length;
    events.push({ kind: TEXT, from, to: from + text.length, strings: [text] });
    passMarkup();
  });
  try {
    parser.write(source).close();
  } catch (error) {
    const cause = causeOf(String(error));
    // The parser has looked far ahead for the end of a reference that is none.
    const ampersand = source.slice(done, parser.position).search(/&(?!#?\w+;)/);
    const at = ampersand >= 0 ? done + ampersand : Math.min(parser.position, source.length);
    events.push({ kind: ERROR + (ampersand >= 0 ? INVALID_TOKEN : cause), from: at, to: at, strings: [] });
  }
  return events;
}

export function xmlImports(heap: Heap) {
  let source = "";
  let events: XmlEvent[] = [];
  let strings = new Uint8Array();
  let characters = 0;
  let bytes = 0;
  const bytesBetween = (from: number, to: number) => encoder.encode(source.substring(from, to)).length;

  return {
    read(text: number, size: number) {
      source = heap.text(text, size);
      events = eventsOf(source).reverse();
      characters = bytes = 0;
    },
    next(address: number) {
      const event = events.pop();
      if (!event) return false;
      bytes += Math.sign(event.from - characters) * bytesBetween(characters, event.from);
      characters = event.from;
      strings = encoder.encode(event.strings.map((each) => each + "\0").join(""));
      const fields = Uint32Array.of(event.kind, bytes, bytesBetween(event.from, event.to), strings.length);
      heap.put(address, new Uint8Array(fields.buffer));
      return true;
    },
    copy: (address: number) => heap.put(address, strings),
  };
}
