// A value that tells its watchers when it is replaced.

export interface Watched<T> {
  readonly value: T;
  /** Calls the watcher now, and after each change. */
  watch(watcher: (value: T) => void): void;
}

export class Signal<T> implements Watched<T> {
  private readonly watchers: ((value: T) => void)[] = [];

  constructor(private current: T) {}

  get value(): T {
    return this.current;
  }

  set(value: T): void {
    if (Object.is(value, this.current)) return;
    this.current = value;
    for (const watcher of this.watchers) watcher(this.current);
  }

  watch(watcher: (value: T) => void): void {
    this.watchers.push(watcher);
    watcher(this.current);
  }
}
