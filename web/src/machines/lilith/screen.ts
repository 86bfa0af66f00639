// The panel with the screen of the editor's program: as of the debugger's step, or live with keyboard and mouse.
import { button, setText } from "../../app/dom";
import { Signal } from "../../app/signal";
import { reason } from "../../app/words";
import type { Driver, Panel, Workbench } from "../part";
import type { Dots } from "./display";
import type { Power } from "./live";
import { Seat } from "./seat";

const STATUS = { off: "", running: "Running live", held: "Paused, live", ended: "Ended, live" };

export class ProgramScreen {
  readonly panel: Panel;
  readonly seat: Seat;
  private readonly switcher = button("Go live", () => (this.isLive ? this.leave() : this.goLive()), {
    title: "Runs the program by the clock, with the keyboard and the mouse",
  });
  private readonly running = new Signal(false);
  private readonly status = new Signal("");
  private readonly driver: Driver = {
    running: this.running,
    status: this.status,
    run: () => (this.seat.machine.power.value === "held" ? this.seat.hold(false) : this.goLive()),
    pause: () => this.seat.hold(true),
    reset: () => this.leave(),
  };

  constructor(private readonly bench: Workbench) {
    this.seat = new Seat(bench, "Program", this.switcher);
    this.panel = { title: "Screen", element: this.seat.element, refresh: () => this.refresh() };
    this.seat.machine.power.watch((power) => this.follow(power));
    let { files } = bench.program.value;
    bench.program.watch((program) => {
      if (program.files !== files) this.leave();
      files = program.files;
    });
  }

  /** Goes back to the debugger's machine. */
  leave(): void {
    this.seat.machine.switchOff();
  }

  private get isLive(): boolean {
    return this.seat.machine.power.value !== "off";
  }

  private follow(power: Power): void {
    const wasLive = this.status.value !== "";
    setText(this.switcher, this.isLive ? "Leave live" : "Go live");
    this.running.set(power === "running");
    this.status.set(STATUS[power]);
    if (this.isLive === wasLive) return;
    this.bench.drive(this.isLive ? this.driver : null);
    void this.refresh();
  }

  private async goLive(): Promise<void> {
    try {
      if (this.bench.state.value?.status === "running") await this.bench.engine.pause();
      await this.seat.switchOn(this.bench.launch().project);
    } catch (error) {
      this.bench.notify(reason(error), "error");
    }
  }

  private async refresh(): Promise<void> {
    const { seat, bench } = this;
    if (this.isLive || bench.state.value?.machine !== "lilith") return;
    // This fails only if the program has just been dropped, and then another refresh follows.
    const reply = await bench.engine.call<{ screen: Dots }>("lilith_screen").catch(() => undefined);
    if (!reply || this.isLive) return;
    seat.display.show(reply.screen);
    const isBlank = reply.screen.dots.every((byte) => byte === reply.screen.dots[0]);
    const caption = isBlank
      ? "Nothing is drawn yet. A program's text appears under Output."
      : "The screen as of this step. Go live to use the keyboard and the mouse.";
    setText(seat.caption, caption);
  }
}
