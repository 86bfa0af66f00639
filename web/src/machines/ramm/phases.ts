// Keeps the place among the phases. The machine only takes whole steps, so it stands between two instructions:
// the last, whose three phases can be looked at again, and the next, whose fetch and decode change nothing.
import type { Workbench } from "../part";
import type { Phase, View } from "./view";

const [FETCH, DECODE, EXECUTE] = [0, 1, 2];
const LONGEST_PHASE = 450; // milliseconds
const SHORTEST_PHASE = 120;

interface Place {
  cycle: "last" | "next";
  index: number;
}

/** Just after the last step, or before the first. */
const rest: Place = { cycle: "last", index: EXECUTE };

export class Phases {
  private view: View | null = null;
  private place = rest;
  /** Where to stand once a move that was asked for here has led to that step. */
  private arrival: { steps: number; place: Place } | null = null;
  private timer = 0;

  constructor(
    private readonly bench: Workbench,
    private readonly redraw: () => void,
  ) {
    bench.build.watch(() => (this.place = rest)); // as after Reset, which may not change the count of steps
  }

  /** Undefined before the first fetch. */
  get phase(): Phase | undefined {
    return this.view?.[this.place.cycle]?.[this.place.index];
  }

  get index(): number {
    return this.phase ? this.place.index : -1;
  }

  get canGoOn(): boolean {
    return this.view?.next !== undefined || this.index < EXECUTE;
  }

  /** A single step forward is played phase by phase, if there is time for that. */
  take(view: View | null): void {
    const before = this.view?.steps;
    this.view = view;
    if (!view || (view.steps === before && view[this.place.cycle])) return;
    const arrival = this.arrival?.steps === view.steps ? this.arrival.place : undefined;
    const isPlayed = !arrival && this.place.cycle === "last" && before === view.steps - 1 && this.pace() > 0;
    this.arrival = null;
    clearTimeout(this.timer);
    this.place = arrival ?? rest;
    if (isPlayed) this.play(FETCH);
  }

  async forward(): Promise<void> {
    const { cycle, index } = this.place;
    if (cycle === "next" && index === DECODE) await this.move(+1, rest);
    else if (index < EXECUTE) this.goTo({ cycle, index: index + 1 });
    else if (this.view?.next) this.goTo({ cycle: "next", index: FETCH });
  }

  async back(): Promise<void> {
    const { cycle, index } = this.place;
    if (cycle === "next") this.goTo(index === FETCH ? rest : { cycle, index: FETCH });
    else if (index === FETCH) await this.move(-1, rest);
    else if (this.phase) await this.move(-1, { cycle: "next", index: index - 1 });
  }

  /** Goes to that phase of the instruction that is shown. */
  async choose(index: number): Promise<void> {
    const cycle = this.phase ? this.place.cycle : "next";
    if (cycle === "next" && index === EXECUTE) await this.move(+1, rest);
    else this.goTo({ cycle, index });
  }

  private goTo(place: Place): void {
    clearTimeout(this.timer);
    this.place = place;
    this.redraw();
  }

  private async move(distance: 1 | -1, place: Place): Promise<void> {
    this.arrival = { steps: (this.view?.steps ?? 0) + distance, place };
    await (distance > 0 ? this.bench.step() : this.bench.stepBack());
  }

  /** Milliseconds for a phase, or 0 if they would pass too quickly to be seen. */
  private pace(): number {
    if (matchMedia("(prefers-reduced-motion: reduce)").matches) return 0;
    if (this.bench.state.value?.status !== "running") return LONGEST_PHASE;
    const third = 1000 / this.bench.speed.value / 3;
    return third < SHORTEST_PHASE ? 0 : third;
  }

  private play(index: number): void {
    this.goTo({ cycle: "last", index });
    if (index < EXECUTE) this.timer = window.setTimeout(() => this.play(index + 1), this.pace());
  }
}
