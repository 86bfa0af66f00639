// Moves the started program in slices of time, between which the worker hears from the page.
import type { Breakpoint, Build, PlacedBreakpoint, Project, StartOptions, State, Stride } from "./api";
import { EngineError } from "./api";
import type { Core } from "./core";

// In milliseconds. A search backward starts afresh in each slice, and a step back cannot be taken up again.
const SLICE = 12;
const BACKWARD_SLICE = 100;
const STEP_BACK = 2000;
const COMMAND = 1000;
const BETWEEN_STATES = 33;

// In bytes.
const OUTPUT_IN_MOTION = 16 << 10;
const OUTPUT_AT_REST = 256 << 10;

const TOO_FAR_BACK =
  "The machine has gone back a long way without leaving this line or call. Step back again to go further, or Reset.";

const commands: Record<Stride, string> = { instruction: "stepi", line: "step", over: "next", out: "finish" };

/** How a slice ended (src/web/moves.c). */
interface Outcome {
  unfinished: boolean;
  waiting: boolean;
  arrived: boolean;
}

/** Takes one slice of a move. If that is unfinished, it rests for so many milliseconds before the next. */
type Move = () => Outcome & { rest?: number };

export class Runner {
  private isStarted = false;
  private breakpoints: Breakpoint[] = [];
  private speed = { stepsPerSecond: Infinity, stride: "instruction" as Stride };
  private move?: Move;
  private moveThatWaits?: Move;
  private wake?: () => void;
  private nextStateDue = 0;

  constructor(
    private readonly core: Core,
    private readonly tell: (state: State | null) => void,
    /** Resolves once the messages that have come are heard. */
    private readonly listen: () => Promise<void>,
  ) {}

  async start(project: Project, options: StartOptions = {}): Promise<Build> {
    const build = this.core.call<Build>("start", { project, ...options });
    if (!build.ok) return build;
    this.isStarted = true;
    this.replaceMove();
    this.setBreakpoints(this.breakpoints);
    if (options.atFirstLine) await this.drive(this.commandMove("start"));
    else this.publish();
    return build;
  }

  stop(): void {
    this.replaceMove();
    this.core.call("stop");
    this.isStarted = false;
    this.tell(null);
  }

  run(): Promise<State> {
    return this.drive(this.runMove());
  }

  runBack(): Promise<State> {
    return this.drive(this.commandMove("reverse-continue", { milliseconds: BACKWARD_SLICE }));
  }

  step(stride: Stride = "instruction"): Promise<State> {
    return this.drive(this.commandMove(commands[stride]));
  }

  stepBack(stride: Stride = "instruction"): Promise<State> {
    const move = this.commandMove(`reverse-${commands[stride]}`, { milliseconds: STEP_BACK });
    return this.drive(() => {
      const outcome = move();
      if (outcome.unfinished) throw new EngineError(TOO_FAR_BACK);
      return outcome;
    });
  }

  seek(step: number): Promise<State> {
    return this.drive(() => this.core.call("seek", { step, milliseconds: BACKWARD_SLICE }));
  }

  pause(): State {
    if (this.move) this.replaceMove();
    return this.publish();
  }

  setSpeed(stepsPerSecond: number, stride: Stride = "instruction"): void {
    this.speed = { stepsPerSecond: Math.max(stepsPerSecond, 0.1), stride };
    this.wake?.();
  }

  setBreakpoints(breakpoints: Breakpoint[]): PlacedBreakpoint[] {
    this.breakpoints = breakpoints;
    if (!this.isStarted) return [];
    return this.core.call<{ placed: PlacedBreakpoint[] }>("set_breakpoints", { breakpoints }).placed;
  }

  provideInput(line: string | null): void {
    this.core.call("input", { line });
    if (this.moveThatWaits) void this.drive(this.moveThatWaits);
  }

  write(name: string, value: string): State {
    this.core.call("write", { name, value: value.trim() });
    return this.publish();
  }

  command(line: string): string {
    const reply = this.core.call<{ answer: string; moved: boolean } & Outcome>("command", {
      line,
      milliseconds: COMMAND,
    });
    if (reply.moved) this.replaceMove();
    if (reply.waiting) this.moveThatWaits = () => this.core.call("resume", { milliseconds: SLICE });
    this.publish();
    return reply.answer;
  }

  /** Tells the state again, after a call of a machine's own has changed it. */
  publish(): State {
    const began = performance.now();
    const state = this.state();
    // Registers of a million digits are slow to word, and most of the time is to go to the program.
    this.nextStateDue = began + Math.max(BETWEEN_STATES, 5 * (performance.now() - began));
    this.tell(state);
    return state;
  }

  private state(): State {
    const state = this.core.call<State>("state", {
      mostOutput: this.move ? OUTPUT_IN_MOTION : OUTPUT_AT_REST,
    });
    return this.move ? { ...state, status: "running" } : state;
  }

  private commandMove(command: string, options: object = {}): Move {
    let isBegun = false;
    return () => {
      const call = isBegun ? "resume" : "move";
      isBegun = true;
      return this.core.call(call, { command, milliseconds: SLICE, ...options });
    };
  }

  /** At full speed it is one move of the debugger's; at any other, one for the steps that are due. */
  private runMove(): Move {
    let part: Move | undefined;
    let speed = this.speed;
    let isRun = true;
    let due = performance.now();
    return () => {
      const now = performance.now();
      const { stepsPerSecond, stride } = this.speed;
      const interval = 1000 / stepsPerSecond;
      if (speed !== this.speed) [speed, part, due] = [this.speed, undefined, Math.min(due, now + interval)];
      if (!part && interval && now < due)
        return { unfinished: true, waiting: false, arrived: false, rest: due - now };
      if (!part && interval) {
        due = Math.max(due, now - 2 * BETWEEN_STATES); // time that was lost is not made up for
        const count = Math.floor((now - due) / interval) + 1;
        due += count * interval;
        part = this.commandMove(commands[stride], { arguments: String(count), isRun });
      }
      part ??= this.commandMove("continue", { isRun });
      isRun = false;
      const outcome = part();
      if (!outcome.arrived) return outcome;
      part = undefined;
      return { ...outcome, unfinished: true, rest: Math.max(due - performance.now(), SLICE) };
    };
  }

  private replaceMove(move?: Move): void {
    this.move = move;
    this.moveThatWaits = undefined;
    this.wake?.();
  }

  private rest(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.ceil(milliseconds));
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  private takeSlice(move: Move): ReturnType<Move> {
    try {
      return move();
    } catch (error) {
      this.move = undefined;
      if (this.isStarted) this.publish();
      throw error;
    }
  }

  private async drive(move: Move): Promise<State> {
    this.replaceMove(move);
    let state: State | undefined;
    while (this.move === move) {
      const { unfinished, waiting, rest = 0 } = this.takeSlice(move);
      if (!unfinished) {
        this.move = undefined;
        if (waiting) this.moveThatWaits = move;
        return this.publish();
      }
      if (!state || performance.now() + rest >= this.nextStateDue) state = this.publish();
      await (rest ? this.rest(rest) : this.listen());
    }
    return this.isStarted || !state ? this.state() : { ...state, status: "paused" };
  }
}
