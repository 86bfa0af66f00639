// Looks at the started program on behalf of one machine's panels.
import { h } from "../../app/dom";
import { EngineError, type MachineName } from "../../engine/api";
import type { Workbench } from "../part";

/** Null if no program of that machine is started. The call refuses in no other case than that. */
export async function look<Reply>(
  bench: Workbench,
  machine: MachineName,
  call: string,
): Promise<Reply | null> {
  if (bench.state.value?.machine !== machine) return null;
  try {
    return await bench.engine.call<Reply>(call);
  } catch (error) {
    if (error instanceof EngineError) return null; // replaced meanwhile; the page itself tells of a crash
    throw error;
  }
}

/** A panel's contents, which give way to a note while there is no program to show. */
export class Contents {
  readonly element: HTMLElement;
  private readonly note = h("p", { class: "empty" }, "This is shown once the program builds.");
  private hadFocus: HTMLElement | null = null;

  constructor(private readonly body: HTMLElement) {
    this.element = h("div", { style: "height: 100%" }, this.note, body);
    this.show(false);
  }

  /** One of its own buttons may have replaced the program, and then gets the keyboard's focus back. */
  show(isStarted: boolean): void {
    if (!isStarted) this.hadFocus ??= this.body.querySelector(":focus");
    this.note.hidden = isStarted;
    this.body.hidden = !isStarted;
    if (!isStarted) return;
    if (document.activeElement === document.body) this.hadFocus?.focus();
    this.hadFocus = null;
  }
}

/** The name of the program's file, without its extension. */
export function stemOf(bench: Workbench): string {
  const { files, machine } = bench.program.value;
  return files[0]?.name.replace(/\.[^.]*$/, "") ?? machine;
}
