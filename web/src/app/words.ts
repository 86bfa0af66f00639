// Puts numbers and failures into words.

/** "12,000". The first call of toLocaleString is slow, and would come while the page loads. */
export function grouped(number: number): string {
  return String(number).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

/** "1 step", "12,000 steps". */
export function count(number: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(number)} ${number === 1 ? noun : plural}`;
}

export function size(bytes: number): string {
  if (bytes < 1024) return count(bytes, "byte");
  const [amount, unit] = bytes < 2 ** 20 ? [bytes / 2 ** 10, "KiB"] : [bytes / 2 ** 20, "MiB"];
  return `${amount.toLocaleString("en", { maximumFractionDigits: 1 })} ${unit}`;
}

export function reason(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
