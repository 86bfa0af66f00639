// The row of Run, Pause, Step, Step back, Reset and the speed, and the line that says how the machine stands.
import type { State, Stride } from "../engine/api";
import type { Driver, Program } from "../machines/part";
import { button, h, setEnabled, setText } from "./dom";
import { icon } from "./icons";
import { announce } from "./messages";
import { type Runner, hasEnded } from "./runner";
import { keysFor } from "./shortcuts";
import type { Watched } from "./signal";
import { describe, describeChanges } from "./status";
import { count, grouped } from "./words";

const MOST_BESIDE = 80; // characters of status; more get a row of their own
const SPEEDS = [Infinity, 1, 2, 5, 20, 100, 1000, 100_000];
const STRIDES: Record<Stride, string> = {
  instruction: "Instruction",
  line: "Line",
  over: "Line, over calls",
  out: "Out of the call",
};

function chooser(label: string, options: [value: string, text: string][], choose: (value: string) => void) {
  const select: HTMLSelectElement = h(
    "select",
    { id: `choose-${label.toLowerCase()}`, onchange: () => choose(select.value) },
    options.map(([value, text]) => h("option", { value }, text)),
  );
  return { select, element: h("div", { class: "choice" }, h("label", { for: select.id }, label), select) };
}

function speedChooser(runner: Runner): HTMLElement {
  const name = (speed: number) => (speed === Infinity ? "Full" : `${grouped(speed)} a second`);
  const options = SPEEDS.map((speed): [string, string] => [String(speed), name(speed)]);
  return chooser("Speed", options, (value) => runner.setSpeed(Number(value))).element;
}

function strideChooser(runner: Runner, program: Watched<Program>): HTMLElement {
  const { select, element } = chooser("Stride", Object.entries(STRIDES), (value) =>
    runner.stride.set(value as Stride),
  );
  runner.stride.watch((stride) => (select.value = stride));
  // On the other machines a line is one step, and nothing is called.
  program.watch(({ machine }) => (element.hidden = machine !== "lilith" && machine !== "uvc"));
  return element;
}

export function isRunning({ driver, state }: Runner): boolean {
  return driver.value ? driver.value.running.value : state.value?.status === "running";
}

function allowed(runner: Runner) {
  const [driver, state, running] = [runner.driver.value, runner.state.value, isRunning(runner)];
  if (driver) {
    const { run, pause, step, stepBack, reset } = driver;
    return {
      run: !!run && !running,
      pause: !!pause && running,
      step: !!step,
      stepBack: !!stepBack,
      reset: !!reset,
    };
  }
  const [stale, stepBack] = [runner.stale.value, runner.canStepBack];
  return { run: !running, pause: running, step: stale || !hasEnded(state), stepBack, reset: true };
}

function announceMoves(runner: Runner): void {
  let before: State | null = null;
  let start = runner.starts;
  runner.state.watch((state) => {
    if (state?.status === "running") return;
    if (state && before && start === runner.starts && state.steps !== before.steps) {
      announce(describeChanges(before, state));
    }
    [before, start] = [state, runner.starts];
  });
}

export function controls(runner: Runner, program: Watched<Program>, tools: HTMLElement): HTMLElement {
  const buttons = {
    run: button([icon("run"), "Run"], () => runner.run(), { class: "primary", ...keysFor("run") }),
    pause: button([icon("pause"), "Pause"], () => runner.pause(), keysFor("run")),
    step: button([icon("step"), "Step"], () => runner.step(), keysFor("step")),
    stepBack: button([icon("back"), "Step back"], () => runner.stepBack(), keysFor("stepBack")),
    reset: button([icon("reset"), "Reset"], () => runner.reset(), keysFor("reset")),
  };
  const status = h("p", { role: "status", "aria-label": "Status" });
  const steps = h("p", { class: "steps" });

  function update(): void {
    const [driver, build, state] = [runner.driver.value, runner.build.value, runner.state.value];
    const may = allowed(runner);
    for (const name of Object.keys(buttons) as (keyof typeof buttons)[]) setEnabled(buttons[name], may[name]);
    setText(status, driver ? driver.status.value : describe(runner));
    status.classList.toggle("long", (status.textContent ?? "").length > MOST_BESIDE);
    status.setAttribute("aria-busy", String(runner.building.value));
    setText(steps, state && !driver ? count(state.steps, "step") : "");
    if (driver) status.dataset.status = driver.running.value ? "running" : "paused";
    else
      status.dataset.status = build?.ok === false ? "fault" : runner.stale.value ? "paused" : state?.status;
  }

  const watched = new WeakSet<Driver>();
  runner.driver.watch((driver) => {
    if (!driver || watched.has(driver)) return;
    watched.add(driver);
    for (const signal of [driver.running, driver.status]) signal.watch(update);
  });
  for (const signal of [
    runner.driver,
    runner.build,
    runner.state,
    runner.stale,
    runner.building,
    runner.stride,
  ])
    signal.watch(update);
  announceMoves(runner);

  return h(
    "section",
    { class: "controls", "aria-label": "Controls" },
    Object.values(buttons),
    speedChooser(runner),
    strideChooser(runner, program),
    tools,
    h("div", { class: "standing" }, status, steps),
  );
}
