// Makes the started model follow a counterexample, as `--replay` does. Step, Step back, Run, the variables and the
// mark in the source then work on it as on any run.
import { Signal } from "../../app/signal";
import type { Launch, Workbench } from "../part";
import { look } from "../shared/started";
import type { Checker } from "./checker";
import type { Failure, Graph, Live } from "./types";

export interface Counterexample {
  failure: Failure;
  /** The trace file. */
  file: string;
  graph?: Graph;
}

export class Replay {
  readonly followed = new Signal<Counterexample | null>(null);
  private goal: number | undefined;
  private hasMarks = false;

  constructor(
    private readonly bench: Workbench,
    checker: Checker,
  ) {
    // It is of the model as it was checked. After an edit the page starts the machine again in any case.
    checker.check.watch(({ phase }) => phase === "none" && this.followed.set(null));
    for (const signal of [bench.state, this.followed]) signal.watch(() => void this.markAgents());
  }

  get isOnItsWay(): boolean {
    return this.goal !== undefined;
  }

  prepare(launch: Launch): Launch {
    const { value } = this.followed;
    if (!value) return launch;
    const settings = { ...launch.project.settings, "replay-name": "the counterexample", replay: value.file };
    return { ...launch, project: { ...launch.project, settings } };
  }

  /** With null, the scheduler chooses the steps again. */
  async follow(counterexample: Counterexample | null): Promise<void> {
    this.followed.set(counterexample);
    await this.bench.reset();
  }

  /** A deadlock or a broken invariant is not one agent's doing, so there each has its line marked. */
  private async markAgents(): Promise<void> {
    const isThere = () => {
      const { failure } = this.followed.value ?? {};
      return failure && failure.kind !== "fault" && failure.steps === this.bench.state.value?.steps;
    };
    const live = isThere() ? await look<Live>(this.bench, "alvis", "alvis_live") : null;
    const lines = live && isThere() ? live.agents.flatMap(({ line }) => line ?? []) : null;
    if (lines || this.hasMarks) this.bench.markLines(lines);
    this.hasMarks = lines !== null;
  }

  /** While it is on its way, only the last step that was asked for counts. */
  async goTo(step: number): Promise<void> {
    const { isOnItsWay } = this;
    this.goal = step;
    if (isOnItsWay) return;
    try {
      while (await this.approach(this.goal));
    } finally {
      this.goal = undefined;
    }
  }

  /** False once it is there, or gets no nearer. A breakpoint only takes it another try. */
  private async approach(goal: number): Promise<boolean> {
    const { engine } = this.bench;
    const { steps = goal, furthest = 0 } = engine.state ?? {};
    if (steps === goal) return false;
    if (goal <= furthest) await engine.seek(goal);
    else await engine.command(`stepi ${goal - steps}`);
    return engine.state?.steps !== steps;
  }
}
