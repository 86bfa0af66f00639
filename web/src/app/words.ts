// Puts numbers and failures into words.

/** "1 step", "12,000 steps". */
export function count(number: number, noun: string, plural = `${noun}s`): string {
  return `${number.toLocaleString("en")} ${number === 1 ? noun : plural}`;
}

export function size(bytes: number): string {
  if (bytes < 1024) return count(bytes, "byte");
  const [amount, unit] = bytes < 2 ** 20 ? [bytes / 2 ** 10, "KiB"] : [bytes / 2 ** 20, "MiB"];
  return `${amount.toLocaleString("en", { maximumFractionDigits: 1 })} ${unit}`;
}

export function reason(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
