// The panel in which the whole workstation boots from a disk, and what the guest writes to that is kept.
import { button, fill, h, setEnabled, setText } from "../../app/dom";
import { reason } from "../../app/words";
import type { Project, SourceFile } from "../../engine/api";
import type { Panel, Workbench } from "../part";
import { localTime } from "./live";
import { Seat } from "./seat";
import { deleteDisk, type Disk, diskNames, loadDisk, storeDisk } from "./shelf";

export const WORKSTATION = "Workstation";
const NEW_DISK = ""; // in the list of disks
const OURS = "Medos";

const projectOf = (files: SourceFile[]): Project => ({
  machine: "lilith",
  files,
  settings: { workstation: true },
});

function areSame(left: Uint8Array, right: Uint8Array): boolean {
  let at = 0;
  while (at < left.length && left[at] === right[at]) at++;
  return at === left.length && at === right.length;
}

export class Workstation {
  readonly panel: Panel;
  readonly seat: Seat;
  private readonly disks = h("select", { "aria-label": "Disk", title: "Disk" });
  private readonly switcher = button("Switch on", () => this.inTurn(() => this.toggle()));
  private readonly remover = button("Delete disk", () => this.inTurn(() => this.remove()));
  /** The one in the drive, as it was when it was last looked at. */
  private disk: Disk | undefined;
  /** Whether the browser has refused it. */
  private isUnkept = false;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly bench: Workbench) {
    const menu = h(
      "details",
      { class: "disk-menu" },
      h("summary", {}, "Disks"),
      h(
        "div",
        { class: "stack" },
        this.disks,
        button("Copy the editor's files to it", () => this.inTurn(() => this.copyProgram())),
        button("Download disk", () => this.inTurn(async () => bench.download(await this.image()))),
        button("Choose a disk image", () => bench.chooseFiles()),
        this.remover,
      ),
    );
    menu.addEventListener(
      "click",
      ({ target }) => target instanceof HTMLButtonElement && (menu.open = false),
    );
    menu.addEventListener("keydown", ({ key }) => {
      if (key !== "Escape") return;
      menu.open = false;
      menu.querySelector("summary")?.focus();
    });
    addEventListener("pointerdown", ({ target }) => menu.contains(target as Node) || (menu.open = false));
    this.seat = new Seat(bench, WORKSTATION, [this.switcher, menu], (turn) => {
      if (turn.hasDiskChanged || turn.ending !== undefined) void this.inTurn(() => this.keepChanges());
    });
    this.seat.element.classList.add("workstation");
    this.panel = { title: WORKSTATION, wide: true, element: this.seat.element };
    this.disks.addEventListener("change", () => {
      const name = this.disks.value;
      menu.open = false;
      void this.inTurn(() => this.bootNamed(name));
    });
    this.seat.machine.power.watch((power) => {
      setText(this.switcher, power === "off" ? "Switch on" : "Switch off");
      if (power === "off") setText(this.seat.caption, "Switch on to boot, or drop a disk image on the page.");
    });
    addEventListener("beforeunload", (event) => this.isUnkept && event.preventDefault());
    document.addEventListener("visibilitychange", () => void this.inTurn(() => this.keepChanges()));
    void this.inTurn(() => this.listDisks());
  }

  /** Boots the user's own Medos disk, or a new one. Leaves it alone if it runs already. */
  bootMedos(): Promise<void> {
    return this.inTurn(async () => {
      const { machine } = this.seat;
      this.bench.showPanel(WORKSTATION);
      machine.hold(false);
      if (machine.power.value === "running" && this.disk?.name.startsWith(OURS)) return this.seat.focus();
      const names = [...this.disks.options].map(({ value }) => value);
      await this.bootNamed(names.find((name) => name.startsWith(OURS)) ?? NEW_DISK);
    });
  }

  /** Boots a disk image, or a disk made of a system's files. */
  insert(name: string, files: SourceFile[]): Promise<void> {
    return this.inTurn(async () => {
      const disk = { name, image: await this.makeImage(files) };
      this.bench.showPanel(WORKSTATION);
      await this.boot(disk);
      await this.keep(disk);
    });
  }

  async image(): Promise<SourceFile> {
    const { machine } = this.seat;
    const disk = this.disk ?? (await loadDisk(this.disks.value));
    if (!disk) throw new Error("There is no disk yet. Boot Medos first.");
    const contents = machine.power.value === "off" ? disk.image : await machine.disk(false);
    return {
      name: /\.\w+$/.test(disk.name) ? disk.name : `${disk.name}.img`,
      contents: contents ?? disk.image,
    };
  }

  leave(): void {
    this.seat.machine.hold(true);
    void this.inTurn(() => this.keepChanges());
  }

  /** One thing is done to the drive at a time. */
  private inTurn(work: () => Promise<unknown>): Promise<void> {
    const done = this.queue.then(work).then(
      () => {},
      (error) => this.bench.notify(reason(error), "error"),
    );
    return (this.queue = done);
  }

  private async makeImage(files: SourceFile[]): Promise<Uint8Array> {
    const { ok, object, report } = await this.bench.engine.build(projectOf(files));
    const [only] = files.length === 1 ? files : [];
    if (!ok && only)
      throw new Error(`“${only.name}” was not booted: it has a disk's size, but no Medos on it.`);
    if (!ok) throw new Error(report.trim());
    if (report && only) this.bench.notify(report.trim());
    return object;
  }

  private async listDisks(): Promise<void> {
    const kept = await diskNames().catch((): string[] => []);
    const current = this.disk?.name;
    const names = current === undefined || kept.includes(current) ? kept : [current, ...kept];
    const options = names.map((name) => h("option", { value: name, selected: name === current }, name));
    fill(this.disks, options, h("option", { value: NEW_DISK }, "A new Medos disk"));
    setEnabled(this.remover, names.length > 0);
  }

  private async diskNamed(name: string): Promise<Disk> {
    await this.keepChanges();
    if (this.disk?.name === name && (this.isUnkept || !this.disk.stamp)) return this.disk;
    const stored = name === NEW_DISK ? undefined : await loadDisk(name);
    if (stored) return stored;
    const taken = [...this.disks.options].map(({ value }) => value);
    let free = OURS;
    for (let copy = 2; taken.includes(free); copy++) free = `${OURS} (${copy})`;
    return { name: free, image: await this.makeImage([]) };
  }

  private async bootNamed(name: string): Promise<void> {
    await this.boot(await this.diskNamed(name));
  }

  private async boot(disk: Disk): Promise<void> {
    await this.keepChanges();
    const loss = `The browser could not keep the disk ${this.disk?.name}. Take it out all the same, and lose its changes?`;
    if (this.isUnkept && disk.name !== this.disk?.name) {
      if (!confirm(loss)) throw new Error("The disk stays in the drive. Download it under Disks.");
      this.isUnkept = false;
    }
    this.disk = disk;
    await this.listDisks();
    await this.seat.switchOn(projectOf([{ name: disk.name, contents: disk.image }]));
  }

  private async toggle(): Promise<void> {
    const { machine } = this.seat;
    if (machine.power.value === "off") return this.bootNamed(this.disks.value);
    await this.keepChanges();
    machine.switchOff();
  }

  private async keepChanges(): Promise<void> {
    const { machine } = this.seat;
    const image = machine.power.value !== "off" && (await machine.disk(true));
    if (!image || !this.disk || (!this.isUnkept && areSame(image, this.disk.image))) return;
    await this.keep({ ...this.disk, image });
  }

  private async keep(disk: Disk): Promise<void> {
    this.disk = disk;
    try {
      this.disk = await storeDisk(disk);
      this.isUnkept = false;
    } catch {
      const trouble = "The browser's storage is full or disabled, so the Lilith's disk is only in this tab.";
      if (!this.isUnkept) this.bench.notify(`${trouble} Download it under Disks before you leave.`, "error");
      this.isUnkept = true;
    }
    if (this.disk.name === disk.name) return;
    this.bench.notify(`Another disk is called ${disk.name}, so this one is kept as ${this.disk.name}.`);
    await this.listDisks();
  }

  /** Medos would not notice a change under it, so it boots again. */
  private async copyProgram(): Promise<void> {
    const disk = await this.diskNamed(this.disks.value);
    const { files } = this.bench.program.value;
    const { image, replaced } = await this.bench.engine.call<{ image: Uint8Array; replaced: string[] }>(
      "lilith_put_files",
      { image: disk.image, files, localTime: localTime() },
    );
    if (replaced.length && !confirm(`Replace ${replaced.join(", ")} on the disk ${disk.name}?`)) return;
    this.seat.machine.switchOff();
    await this.keep({ ...disk, image });
    await this.boot(this.disk ?? disk);
    this.bench.notify(`The files are on the disk. To compile, type: modula ${files[0]?.name}`);
  }

  private async remove(): Promise<void> {
    const name = this.disks.value;
    if (!confirm(`Delete the disk ${name} from this browser, with all its files?`)) return;
    this.seat.machine.switchOff();
    this.disk = undefined;
    this.isUnkept = false;
    await deleteDisk(name).finally(() => this.listDisks());
  }
}
