// Takes the loader through its work, a byte of the kernel at a time.
import { Signal } from "../../app/signal";
import type { Workbench } from "../part";
import { look } from "../shared/started";
import type { MemoryMap } from "./map";

/** The loader needs fewer for any byte. */
const MOST_STEPS_A_BYTE = 12;
const MILLISECONDS = { whole: 4000, mostForByte: 300 };

export const isBooting = (map: MemoryMap | null) => map?.stage === "cold" || map?.stage === "loading";

export class Boot {
  readonly isPlaying = new Signal(false);
  private plays = 0;
  private placing: Promise<unknown> = Promise.resolve();

  constructor(private readonly bench: Workbench) {}

  /** Waits for its turn, so that quick presses of a button each count. */
  placeByte(): Promise<MemoryMap | null> {
    const placed = this.placing.then(() => this.stepToByte());
    this.placing = placed.catch(() => null);
    return placed;
  }

  /** Null if the machine did not do as it was asked: it waits for input, say, or the user has moved it. */
  private async stepToByte(): Promise<MemoryMap | null> {
    let map = await this.look();
    const placed = map?.kernel?.placed;
    for (let i = 0; i < MOST_STEPS_A_BYTE && map && isBooting(map) && map.kernel?.placed === placed; i++) {
      const expected: number = map.steps + 1;
      await this.bench.step();
      map = await this.look();
      if (map?.steps !== expected) return null;
    }
    return map;
  }

  /** Goes on to the warm start, from the beginning if the loading is over. */
  async play(): Promise<void> {
    const play = ++this.plays;
    this.isPlaying.set(true);
    if (!isBooting(await this.look())) await this.bench.reset();
    for (let map = await this.placeByte(); map && isBooting(map); map = await this.placeByte()) {
      const pause = Math.min(MILLISECONDS.mostForByte, MILLISECONDS.whole / (map.kernel?.length || 1));
      await new Promise((resolve) => setTimeout(resolve, pause));
      const state = this.bench.state.value;
      if (play !== this.plays || state?.steps !== map.steps || state.status === "running") break;
    }
    if (play === this.plays) this.stop();
  }

  stop(): void {
    this.plays++;
    this.isPlaying.set(false);
  }

  private look(): Promise<MemoryMap | null> {
    return look<MemoryMap>(this.bench, "dvm", "dvm_map");
  }
}
