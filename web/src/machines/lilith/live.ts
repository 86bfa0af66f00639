// A Lilith that runs by the wall clock, in a worker of its own (src/web/lilith/live.c).
import { Signal } from "../../app/signal";
import { reason } from "../../app/words";
import type { Project } from "../../engine/api";
import { createEngine } from "../../engine/client";
import type { Dots } from "./display";

/** A key is a character's code or a special key's; buttons are 1 for the left, 2 the middle and 4 the right. */
export type LiveEvent = { key: number } | { x: number; y: number; buttons: number };

export interface Turn {
  /** Absent if it is as it was. */
  screen?: Dots;
  /** What the terminal has been given. */
  text: string;
  /** Milliseconds for which there is nothing to do. */
  rest: number;
  /** The keys that were sent and that the Lilith lacks. */
  lacking: number;
  drawsPointer: boolean;
  hasDiskChanged: boolean;
  /** Present once the machine has halted or failed. It may be empty. */
  ending?: string;
}

export type Power = "off" | "running" | "held" | "ended";

/** Seconds since 1970, as the wall clock has them. */
export function localTime(): number {
  const now = new Date();
  return Math.floor(now.getTime() / 1000) - 60 * now.getTimezoneOffset();
}

export class LiveMachine {
  readonly power = new Signal<Power>("off");
  /** Steps a second, or 0 for as many as there can be. */
  speed = 0;
  private readonly engine = createEngine();
  private events: LiveEvent[] = [];
  /** Counts the runs, so that an answer to an earlier one is known for that. */
  private run = 0;
  private isTurning = false;
  private timer: number | undefined;

  constructor(
    private readonly onTurn: (turn: Turn) => void,
    private readonly onFailure: (message: string) => void,
  ) {}

  /** Says whether it runs, which it does not if it was switched off meanwhile. */
  async switchOn(project: Project): Promise<boolean> {
    const run = ++this.run;
    this.events = [];
    this.power.set("off");
    try {
      await this.engine.call("lilith_switch_on", { project, localTime: localTime() });
    } catch (error) {
      if (run === this.run) throw error;
    }
    if (run !== this.run) return false;
    this.power.set("running");
    this.wake();
    return true;
  }

  switchOff(): void {
    this.run++;
    this.power.set("off");
    this.engine.terminate();
  }

  hold(isHeld: boolean): void {
    if (this.power.value !== "running" && this.power.value !== "held") return;
    this.power.set(isHeld ? "held" : "running");
    this.wake();
  }

  send(event: LiveEvent): void {
    if (this.power.value !== "running") return;
    this.events.push(event);
    if ("key" in event) this.wake();
  }

  /** Undefined if the guest has written nothing, and that was asked. */
  async disk(ifChanged: boolean): Promise<Uint8Array | undefined> {
    return (await this.engine.call<{ image?: Uint8Array }>("lilith_disk", { ifChanged })).image;
  }

  private wake(): void {
    clearTimeout(this.timer);
    if (!this.isTurning && this.power.value === "running") void this.turn();
  }

  private async turn(): Promise<void> {
    const run = this.run;
    let turn: Turn | undefined;
    this.isTurning = true;
    try {
      turn = await this.engine.call<Turn>("lilith_turn", {
        events: this.events.splice(0),
        speed: this.speed,
      });
    } catch (error) {
      if (run === this.run) {
        this.switchOff();
        this.onFailure(reason(error));
      }
    }
    this.isTurning = false;
    if (!turn || run !== this.run) return this.wake();
    if (turn.ending !== undefined) this.power.set("ended");
    // The next turn begins first, so that the worker does not wait while this one is shown.
    if (turn.rest && !this.events.some((event) => "key" in event))
      this.timer = window.setTimeout(() => this.wake(), Math.ceil(turn.rest));
    else this.wake();
    this.onTurn(turn);
  }
}
