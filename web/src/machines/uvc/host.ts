// In the worker: what src/web/uvc/host.h imports. These are the user's files, digests, Deflate and Unicode.
import { blake2b, blake2s } from "@noble/hashes/blake2";
import { md5, sha1 } from "@noble/hashes/legacy";
import { sha224, sha256, sha384, sha512 } from "@noble/hashes/sha2";
import { sha3_224, sha3_256, sha3_384, sha3_512 } from "@noble/hashes/sha3";
import { bytesToHex } from "@noble/hashes/utils";
import { inflateSync, zlibSync } from "fflate";
import { encoder, type Heap } from "../../engine/heap";

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

interface Hasher {
  update(bytes: Uint8Array): unknown;
  digest(): Uint8Array;
}

/** By libcrypto's names. */
const ALGORITHMS: Record<string, { create(): Hasher }> = {
  md5,
  sha1,
  sha224,
  sha256,
  sha384,
  sha512,
  "sha3-224": sha3_224,
  "sha3-256": sha3_256,
  "sha3-384": sha3_384,
  "sha3-512": sha3_512,
  blake2b512: { create: () => blake2b.create({}) },
  blake2s256: { create: () => blake2s.create({}) },
};

/** Each reading waits for the browser's own process, so few and large ones are much faster. */
const BLOCK = 1 << 20;
const MOST_BLOCKS = 16;

function blockReader() {
  let blocks: { file: Blob; start: number; bytes: Uint8Array }[] = [];
  return (file: Blob, offset: number): Uint8Array => {
    const start = offset - (offset % BLOCK);
    let block = blocks.find((each) => each.file === file && each.start === start);
    if (!block) {
      const bytes = new Uint8Array(new FileReaderSync().readAsArrayBuffer(file.slice(start, start + BLOCK)));
      block = { file, start, bytes };
      blocks = [block, ...blocks.slice(0, MOST_BLOCKS - 1)];
    }
    return block.bytes.subarray(offset - start);
  };
}

export function archiveImports(heap: Heap, request: () => { files?: { file: Blob }[] }) {
  const readFrom = blockReader();
  const hashers = new Map<number, Hasher>();
  let lastHasher = 0;

  function give(result: Uint8Array, into: number, capacity: number): number {
    heap.put(into, result.subarray(0, capacity >>> 0));
    return result.length;
  }

  return {
    read(index: number, offset: number, into: number, capacity: number): number {
      const file = request().files?.[index]?.file;
      try {
        return file ? give(readFrom(file, offset).subarray(0, capacity), into, capacity) : -1;
      } catch {
        return -1; // it has changed on the disk
      }
    },
    digestBegin(name: number, size: number): number {
      const hasher = ALGORITHMS[heap.text(name, size)]?.create();
      if (hasher) hashers.set(++lastHasher, hasher);
      return hasher ? lastHasher : 0;
    },
    digestAdd(hasher: number, from: number, size: number): void {
      hashers.get(hasher)?.update(heap.bytes(from, size));
    },
    digestEnd(hasher: number, into: number, capacity: number): void {
      give(encoder.encode(bytesToHex(hashers.get(hasher)?.digest() ?? new Uint8Array())), into, capacity);
      hashers.delete(hasher);
    },
    compress: (from: number, size: number, into: number, capacity: number) =>
      give(zlibSync(heap.bytes(from, size), { level: 1 }), into, capacity),
    inflate(from: number, size: number, into: number, capacity: number): number {
      const out = heap.bytes(into, capacity);
      try {
        return inflateSync(heap.bytes(from, size), { out }).length;
      } catch {
        return capacity; // what came before the fault is there, and zeros follow it
      }
    },
    normalise(from: number, size: number, into: number, capacity: number, foldsCase: number): number {
      const text = heap.text(from, size).normalize("NFC");
      return give(encoder.encode(foldsCase ? text.toUpperCase().toLowerCase() : text), into, capacity);
    },
  };
}
