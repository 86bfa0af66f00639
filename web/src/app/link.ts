// Carries a program in the fragment of a link, which no server ever sees: "#program=", then its record as
// JSON, packed by zlib and written in base64url. The checksum of zlib shows a link that was cut or changed.
import type { Program } from "../machines/part";
import { NewerVersion, fromBase64, fromRecord, toBase64, toRecord } from "./program";
import { size } from "./words";

const PREFIX = "#program=";
const MOST_CHARACTERS = 1_000_000; // Chromium takes twice as many
const MOST_UNPACKED = 8 * 2 ** 20;

export async function linkTo(program: Program): Promise<string> {
  const record = new Blob([JSON.stringify(toRecord(program))]);
  const packed = await new Response(
    record.stream().pipeThrough(new CompressionStream("deflate")),
  ).arrayBuffer();
  const code = toBase64(new Uint8Array(packed)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  if (code.length > MOST_CHARACTERS || record.size > MOST_UNPACKED) {
    throw new Error(
      `At ${size(record.size)}, this program is too large for a link. Save it, and send the file.`,
    );
  }
  return location.href.replace(/#.*/s, "") + PREFIX + code;
}

async function unpack(packed: Uint8Array): Promise<string> {
  let total = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(piece, next) {
      total += piece.length;
      if (total > MOST_UNPACKED) throw new Error("It unpacks to too much.");
      next.enqueue(piece);
    },
  });
  return new Response(
    new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit),
  ).text();
}

/** Takes a whole link or its fragment, also as mail leaves it: wrapped, escaped, or with a full stop after it. */
export async function readLink(link: string): Promise<Program> {
  const [, code = ""] = /#program(?:=|%3D)([\w-]*)/i.exec(link.replace(/\s|%20|%0[AD]/gi, "")) ?? [];
  try {
    return fromRecord(JSON.parse(await unpack(fromBase64(code.replaceAll("-", "+").replaceAll("_", "/")))));
  } catch (error) {
    const cause =
      error instanceof NewerVersion
        ? "This link was made by a newer Vitrine, and cannot be opened here."
        : "This link is broken: it may have been cut short when it was copied.";
    throw new Error(`${cause} Your work is unchanged.`, { cause: error });
  }
}
