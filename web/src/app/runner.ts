// Keeps the engine in step with the program that is shown, and carries out Run, Step and the like.
//
// A machine that has not moved follows each edit. One that has moved stays as it is, so that its output can be
// read while the mistake is mended, and starts again at the next Run or Step.
import {
  type Build,
  type Engine,
  EngineError,
  type PlacedBreakpoint,
  type State,
  type Stride,
} from "../engine/api";
import type { Driver, Launch, Program } from "../machines/part";
import { notify } from "./messages";
import { Signal, type Watched } from "./signal";
import { reason } from "./words";

const TYPING_MILLISECONDS = 300;

export function hasEnded(state: State | null): boolean {
  return state?.status === "halted" || state?.status === "fault" || state?.status === "limit";
}

export class Runner {
  readonly build = new Signal<Build | null>(null);
  readonly state = new Signal<State | null>(null);
  readonly speed = new Signal(Infinity);
  readonly stride = new Signal<Stride>("instruction");
  readonly driver = new Signal<Driver | null>(null);
  /** Whether the program has been edited since the machine was started. */
  readonly stale = new Signal(false);
  /** Whether the build of the last edit is still to come. */
  readonly building = new Signal(true);
  /** Counts the starts, so that a panel can tell a new run from a move. */
  starts = 0;

  private shown: Program | undefined;
  private edits = 0;
  /** Where the machine stood once it was started; Infinity while it is on its way there. */
  private firstStep = 0;
  private typing: ReturnType<typeof setTimeout> | undefined;
  private starting: Promise<boolean> = Promise.resolve(false);

  constructor(
    readonly engine: Engine,
    private readonly launch: () => Promise<Launch>,
  ) {
    engine.onState((state) => this.state.set(this.asShown(state)));
    engine.onFailure((message) => {
      this.state.set(null);
      notify(message, "error");
    });
  }

  /** Object code may name lines of a source that is not here, such as the DVM's loader. */
  private asShown(state: State | null): State | null {
    if (!state || state.machine !== this.shown?.machine) return null;
    const isHere = this.shown.files.some(({ name }) => name === state.line?.file);
    return isHere ? state : { ...state, line: undefined };
  }

  follow(program: Watched<Program>): void {
    program.watch((now) => {
      const before = this.shown;
      this.shown = now;
      if (now.id !== before?.id) return this.startAfresh();
      if (now.breakpoints !== before.breakpoints)
        void this.guarded(() => this.changeBreakpoints(before, now));
      const parts = ["files", "settings", "input", "inputEnds"] as const;
      if (parts.some((part) => now[part] !== before[part])) this.edited();
    });
  }

  /** Resolves once the program that is shown has been started, or has failed to build. */
  async started(): Promise<void> {
    await this.starting;
  }

  get hasMoved(): boolean {
    const { value: state } = this.state;
    if (state === null || this.firstStep === Infinity) return false;
    return state.status !== "paused" || state.furthest > this.firstStep;
  }

  /** Before a program's first line there are instructions of the system's, but no lines to step back to. */
  get canStepBack(): boolean {
    const first = this.stride.value === "instruction" ? 0 : this.firstStep;
    return !this.stale.value && (this.state.value?.steps ?? 0) > first;
  }

  startAfresh(): void {
    const isModula = this.shown?.machine === "lilith" && typeof this.shown.files[0]?.contents === "string";
    this.driver.set(null);
    this.state.set(null);
    this.build.set(null);
    this.stride.set(isModula ? "line" : "instruction");
    void this.restart({ dropOld: true });
  }

  private edited(): void {
    const { hasMoved } = this;
    this.edits++;
    this.building.set(true);
    this.stale.set(true);
    if (this.state.value?.status === "running") void this.guarded(() => this.engine.pause());
    clearTimeout(this.typing);
    this.typing = setTimeout(
      () => void (hasMoved ? this.guarded(() => this.check()) : this.restart({ dropOld: false })),
      TYPING_MILLISECONDS,
    );
  }

  private async check(): Promise<void> {
    const edits = this.edits;
    const build = await this.engine.build((await this.launch()).project);
    if (edits !== this.edits) return;
    this.build.set(build);
    this.building.set(false);
  }

  private async changeBreakpoints(before: Program, now: Program): Promise<void> {
    const placed = await this.sendBreakpoints();
    const added = now.breakpoints.length > before.breakpoints.length && now.breakpoints.at(-1);
    if (added && !this.stale.value && placed.at(-1)?.ok === false) {
      notify(`There is no code at or after line ${added.line}, so that breakpoint will not be reached.`);
    }
  }

  private sendBreakpoints(): Promise<PlacedBreakpoint[]> {
    return this.engine.setBreakpoints([...(this.shown?.breakpoints ?? [])]);
  }

  /** Resolves to whether the machine now stands at the start of the program that is shown. */
  private restart({ dropOld }: { dropOld: boolean }): Promise<boolean> {
    clearTimeout(this.typing);
    const edits = ++this.edits;
    this.building.set(true);
    const start = async () => {
      const { project, options } = await this.launch();
      if (edits !== this.edits) return false;
      if (this.engine.state?.status === "running") await this.engine.pause();
      await this.sendBreakpoints();
      this.starts++;
      this.firstStep = Infinity;
      const build = await this.engine.start(project, options);
      this.firstStep = this.engine.state?.furthest ?? 0;
      if (edits !== this.edits) return false;
      if (!build.ok && dropOld) await this.engine.stop();
      this.stale.set(!build.ok);
      this.build.set(build);
      return build.ok;
    };
    this.starting = this.guarded(start).then((ok) => {
      if (edits === this.edits) this.building.set(false);
      return ok === true;
    });
    return this.starting;
  }

  /** A worker that has crashed or been ended is told of once, by `onFailure`. */
  private async guarded<T>(action: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await action();
    } catch (error) {
      if (!(error instanceof EngineError) || error.kind === "refused") notify(reason(error), "error");
      return undefined;
    }
  }

  private async isCurrent(): Promise<boolean> {
    await this.starting;
    return this.state.value !== null && !this.stale.value;
  }

  /** Gives an action to the driver if there is one, and otherwise does it on the engine. */
  private async act(name: "run" | "pause" | "step" | "stepBack" | "reset", own: () => Promise<unknown>) {
    const { value: driver } = this.driver;
    await this.guarded(driver ? () => driver[name]?.() : own);
  }

  private sendSpeed(): Promise<void> {
    return this.engine.setSpeed(
      this.speed.value,
      this.stride.value === "instruction" ? "instruction" : "line",
    );
  }

  setSpeed(stepsPerSecond: number): void {
    this.speed.set(stepsPerSecond);
    void this.guarded(() => this.sendSpeed());
  }

  /** The engine stops at a breakpoint on a machine's very first step, but not at the line that a start ran to. */
  private startedAtBreakpoint(): boolean {
    const at = this.firstStep > 0 ? this.state.value?.line : undefined;
    return this.shown?.breakpoints.some(({ file, line }) => file === at?.file && line === at.line) ?? false;
  }

  run(): Promise<void> {
    return this.act("run", async () => {
      if (!(await this.isCurrent()) || hasEnded(this.state.value)) {
        if (!(await this.restart({ dropOld: true })) || this.startedAtBreakpoint()) return;
      }
      await this.sendSpeed();
      await this.engine.run();
    });
  }

  pause(): Promise<void> {
    return this.act("pause", async () => this.state.value && this.engine.pause());
  }

  step(): Promise<void> {
    return this.act("step", async () => {
      if (!(await this.isCurrent()) && !(await this.restart({ dropOld: true }))) return;
      if (!hasEnded(this.state.value)) await this.engine.step(this.stride.value);
    });
  }

  stepBack(): Promise<void> {
    return this.act(
      "stepBack",
      async () => (await this.isCurrent()) && this.canStepBack && this.engine.stepBack(this.stride.value),
    );
  }

  reset(): Promise<void> {
    return this.act("reset", () => this.restart({ dropOld: true }));
  }
}
