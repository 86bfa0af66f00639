// Keeps the user's programs in the browser's storage, each under a key of its own so that tabs cannot overwrite
// each other's. What the storage refuses is held in memory, and offered again at each later change.
import type { Program } from "../machines/part";
import { fromRecord, toRecord } from "./program";
import { Signal } from "./signal";

const PREFIX = "vitrine.program.";

export interface Kept {
  program: Program;
  /** When it was last changed, in milliseconds since 1970. */
  changed: number;
}

function parse(id: string, stored: string | null): Kept | undefined {
  if (stored === null) return undefined;
  try {
    const record = JSON.parse(stored) as { changed?: unknown };
    return { program: { ...fromRecord(record), id }, changed: Number(record.changed) || 0 };
  } catch {
    return undefined; // It is left where it is: a newer page may be able to read it.
  }
}

export class Shelf {
  /** Why some program is in memory alone. */
  readonly trouble = new Signal<"full" | "disabled" | null>(null);
  private readonly unstored = new Map<string, Kept>();
  /** What this tab last read or wrote under each id. */
  private readonly seen = new Map<string, string | null>();

  private read(id: string): string | null {
    try {
      return localStorage.getItem(PREFIX + id);
    } catch {
      return null;
    }
  }

  private storedIds(): string[] {
    try {
      return Object.keys(localStorage).flatMap((key) =>
        key.startsWith(PREFIX) ? key.slice(PREFIX.length) : [],
      );
    } catch {
      return [];
    }
  }

  /** The last changed comes first. */
  list(): Kept[] {
    const stored = this.storedIds().filter((id) => !this.unstored.has(id));
    const all = [...this.unstored.values(), ...stored.flatMap((id) => parse(id, this.read(id)) ?? [])];
    return all.sort((one, other) => other.changed - one.changed);
  }

  /** Gets a program in order to work on it. */
  take(id: string): Program | undefined {
    const held = this.unstored.get(id);
    if (held) return held.program;
    const stored = this.read(id);
    this.seen.set(id, stored);
    return parse(id, stored)?.program;
  }

  /** Another tab's version of a program, if `put` would overwrite one that this tab has never shown. */
  rival(id: string): Program | undefined {
    const stored = this.read(id);
    if (stored === this.seen.get(id)) return undefined;
    this.seen.set(id, stored);
    return parse(id, stored)?.program;
  }

  isStored(id: string): boolean {
    return !this.unstored.has(id);
  }

  put(program: Program): void {
    this.unstored.set(program.id, { program, changed: Date.now() });
    this.flush();
  }

  remove(id: string): void {
    this.unstored.delete(id);
    if (this.read(id) !== null) localStorage.removeItem(PREFIX + id);
    this.flush();
  }

  private flush(): void {
    let trouble: "full" | "disabled" | null = null;
    for (const [id, { program, changed }] of this.unstored) {
      try {
        const stored = JSON.stringify({ ...toRecord(program), changed });
        localStorage.setItem(PREFIX + id, stored);
        this.seen.set(id, stored);
        this.unstored.delete(id);
      } catch (error) {
        trouble = error instanceof Error && error.name === "QuotaExceededError" ? "full" : "disabled";
      }
    }
    this.trouble.set(trouble);
  }

  onChangeElsewhere(listener: (id: string) => void): void {
    addEventListener("storage", ({ key }) => {
      if (key?.startsWith(PREFIX)) listener(key.slice(PREFIX.length));
    });
  }
}
