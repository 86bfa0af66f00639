// Does with BigInt what the UVC asks of GMP (src/web/platform/include/gmp.h).
import { encoder, type Heap } from "./heap";

const LIMB_BYTES = 8;
const LOWEST_FIRST = -1;
const prefixes: Record<number, string> = { 2: "0b", 8: "0o", 10: "", 16: "0x" };
const hexOfByte = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

const magnitude = (x: bigint) => (x < 0n ? -x : x);

/** By way of hexadecimal digits, which takes linear time where shifting would take quadratic. */
function fromBytes(bytes: Uint8Array, order: number): bigint {
  const digits = Array.from(bytes, (byte) => hexOfByte[byte]);
  return BigInt("0x0" + (order === LOWEST_FIRST ? digits.reverse() : digits).join(""));
}

function toBytes(x: bigint, order: number): Uint8Array {
  const digits = x ? magnitude(x).toString(16) : "";
  const bytes = new Uint8Array(Math.ceil(digits.length / 2));
  for (let i = 0, end = digits.length; end > 0; i++, end -= 2)
    bytes[i] = parseInt(digits.substring(end - 2, end), 16);
  return order === LOWEST_FIRST ? bytes : bytes.reverse();
}

function parse(text: string, base: number): bigint | undefined {
  const [, minus, digits] = /^(-?)([0-9a-f]+)$/i.exec(text.replace(/\s/g, "")) ?? [];
  if (!digits || [...new Set(digits)].some((digit) => parseInt(digit, 16) >= base)) return undefined;
  return BigInt(prefixes[base] + digits) * (minus ? -1n : 1n);
}

export function bigintImports(heap: Heap) {
  const numbers = new Map<number, bigint>();
  const get = (x: number) => numbers.get(x) ?? 0n;
  const set = (x: number, value: bigint) => void numbers.set(x, value);
  const readLimbs = (limbs: number, size: number) =>
    fromBytes(heap.bytes(limbs, size * LIMB_BYTES), LOWEST_FIRST);
  const writeLimbs = (limbs: number, size: number, value: bigint) =>
    heap
      .bytes(limbs, size * LIMB_BYTES)
      .fill(0)
      .set(toBytes(value, LOWEST_FIRST));

  return {
    mpz_init: (x: number) => set(x, 0n),
    mpz_clear: (x: number) => void numbers.delete(x),
    mpz_roinit_n(x: number, limbs: number, size: number) {
      set(x, readLimbs(limbs, size));
      return x;
    },
    mpz_set_ui: (x: number, value: number) => set(x, BigInt(value >>> 0)),
    mpz_set_str(x: number, digits: number, base: number) {
      const value = parse(heap.text(digits), base);
      set(x, value ?? 0n);
      return value === undefined ? -1 : 0;
    },
    mpz_get_ui: (x: number) => Number(BigInt.asUintN(32, magnitude(get(x)))),
    mpz_get_str(digits: number, base: number, x: number) {
      const text = get(x).toString(Math.abs(base));
      heap.put(digits, encoder.encode((base < 0 ? text.toUpperCase() : text) + "\0"));
      return digits;
    },
    mpz_sgn: (x: number) => Number(get(x) > 0n) - Number(get(x) < 0n),
    mpz_sizeinbase: (x: number, base: number) =>
      Math.ceil(magnitude(get(x)).toString(2).length / Math.log2(Math.abs(base))),
    mpz_add_ui: (sum: number, x: number, y: number) => set(sum, get(x) + BigInt(y >>> 0)),
    mpz_mul_2exp: (product: number, x: number, bits: number) => set(product, get(x) << BigInt(bits >>> 0)),
    mpz_tdiv_q_2exp: (quotient: number, x: number, bits: number) =>
      set(quotient, get(x) / (1n << BigInt(bits >>> 0))),
    mpz_from_bytes: (x: number, bytes: number, size: number, order: number) =>
      set(x, fromBytes(heap.bytes(bytes, size), order)),
    mpz_to_bytes: (bytes: number, x: number, order: number) => heap.put(bytes, toBytes(get(x), order)),

    mpn_mul: (product: number, x: number, xSize: number, y: number, ySize: number) =>
      writeLimbs(product, xSize + ySize, readLimbs(x, xSize) * readLimbs(y, ySize)),
    mpn_tdiv_qr(
      quotient: number,
      remainder: number,
      _fractionSize: number,
      x: number,
      xSize: number,
      y: number,
      ySize: number,
    ) {
      const dividend = readLimbs(x, xSize);
      const divisor = readLimbs(y, ySize);
      const whole = dividend / divisor;
      writeLimbs(quotient, xSize - ySize + 1, whole);
      writeLimbs(remainder, ySize, dividend - whole * divisor);
    },
  };
}
