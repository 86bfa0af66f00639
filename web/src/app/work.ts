// Decides which program is shown. Showing another never replaces one: an example becomes a program of the user's
// at its first edit, and whatever is opened is added to them.
import type { MachineName } from "../engine/api";
import { type Example, machines } from "../engine/catalogue";
import type { Program } from "../machines/part";
import { notify } from "./messages";
import { recall, remember } from "./preferences";
import { infoOf, newProgram, programOf, sameWork } from "./program";
import { Shelf } from "./shelf";
import { Signal } from "./signal";

const examples = machines.flatMap((machine) => machine.examples);

export class Work {
  readonly shelf = new Shelf();
  readonly program: Signal<Program>;
  /** What is shown, as long as it is an example that nobody has edited. */
  example: Example | undefined;

  constructor() {
    this.program = new Signal(this.lastShown(recall("shown")) ?? this.usualFor("ramm"));
    this.shelf.onChangeElsewhere((id) => {
      if (id !== this.program.value.id || !this.shelf.isStored(id)) return;
      this.program.set(this.shelf.take(id) ?? this.program.value);
    });
  }

  private lastShown(id: string | null): Program | undefined {
    this.example = examples.find((example) => example.id === id);
    if (this.example) return programOf(this.example);
    return id === null ? undefined : this.shelf.take(id);
  }

  private usualFor(machine: MachineName): Program {
    const latest = () => this.shelf.list().find((kept) => kept.program.machine === machine)?.program.id;
    return (
      this.lastShown(recall(`shown.${machine}`)) ??
      this.lastShown(latest() ?? infoOf(machine).examples[0]?.id ?? null) ??
      newProgram({ machine, files: [] })
    );
  }

  private show(program: Program): void {
    for (const name of ["shown", `shown.${program.machine}`]) remember(name, this.example?.id ?? program.id);
    this.program.set(program);
  }

  private sayKept(): void {
    if (!this.example) notify(`“${this.program.value.title}” is kept under My programs.`);
  }

  private freeTitle(title: string): string {
    const taken = new Set(this.shelf.list().map((kept) => kept.program.title));
    let free = title;
    for (let number = 2; taken.has(free); number++) free = `${title} (${number})`;
    return free;
  }

  showMachine(machine: MachineName): void {
    if (machine !== this.program.value.machine) this.show(this.usualFor(machine));
  }

  showExample(example: Example): void {
    this.sayKept();
    this.example = example;
    this.show(programOf(example));
  }

  showKept(id: string): void {
    if (id === this.program.value.id) return;
    const program = this.shelf.take(id);
    if (!program) return notify("That program has been deleted in another tab.", "error");
    this.example = undefined;
    this.show(program);
  }

  /** Adds it to the user's programs, unless its twin is there already. Returns the id that it has there. */
  keep(program: Program): string {
    const twin = this.shelf.list().find((kept) => sameWork(kept.program, program));
    if (!twin) this.shelf.put({ ...program, title: this.freeTitle(program.title) });
    return (twin?.program ?? program).id;
  }

  add(program: Program): void {
    const id = this.keep(program);
    if (id !== this.program.value.id) this.sayKept();
    this.showKept(id);
  }

  edit(change: Partial<Omit<Program, "id" | "machine">>): void {
    const before = this.program.value;
    const title = this.example ? this.freeTitle(`${before.title} (my copy)`) : before.title;
    const program = { ...before, title, ...change };
    this.keepRival(program.id);
    this.shelf.put(program);
    if (!this.example) return this.program.set(program);
    this.example = undefined;
    this.show(program);
  }

  private keepRival(id: string): void {
    const rival = this.shelf.rival(id);
    if (!rival) return;
    this.keep(newProgram({ ...rival, title: `${rival.title} (other tab)` }));
    notify("This program was also changed in another tab. Both versions are under My programs.");
  }

  remove(id: string): void {
    this.shelf.remove(id);
    if (id === this.program.value.id) this.show(this.usualFor(this.program.value.machine));
  }
}
