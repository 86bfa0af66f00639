// Puts the page together, and is the Workbench that the machines' parts are given.
import { SourcePane } from "../editor/pane";
import type { Engine, Line, MachineName, SourceFile } from "../engine/api";
import { machines } from "../engine/catalogue";
import { partOf } from "../machines";
import type { Attachment, Driver, Launch, NewProgram, OpenedFile, Workbench } from "../machines/part";
import type { CommonPanels } from "../panels";
import { inputAndOutput } from "../panels/io";
import { acceptDrops, download, fileChooser } from "./choosing";
import { controls, isRunning } from "./controls";
import { fill, h } from "./dom";
import { type FileActions, header } from "./header";
import { Inspector } from "./inspector";
import { readLink } from "./link";
import { announce, attempt, dismissAll, messages, notify, withdraw } from "./messages";
import { newProgram, projectOf } from "./program";
import { Runner } from "./runner";
import { listenForShortcuts } from "./shortcuts";
import { splitter } from "./splitter";
import { Work } from "./work";

const TROUBLES = {
  full: "The browser's storage is full, so your latest work is only in this tab. Save it as a file, or delete something under My programs.",
  disabled:
    "The browser's storage is disabled, so your work is only in this tab. Save it as a file before you leave.",
};

export class Page implements Workbench {
  private readonly work = new Work();
  private readonly runner: Runner;
  private readonly source: SourcePane;
  private readonly inspector: Inspector;
  private readonly tools = h("div", { class: "row" });
  private readonly chooser = fileChooser((files) => this.open(files));
  private readonly attachments = new Map<MachineName, Attachment>();
  private common: CommonPanels | undefined;
  private machine: MachineName | undefined;
  /** Nothing is unpacked before this, so that the page takes input as early as it can. */
  private readonly loaded = new Promise((resolve) => {
    if (document.readyState === "complete") resolve(undefined);
    else addEventListener("load", () => setTimeout(resolve));
  });
  private readonly editorReady = this.loaded.then(async () => {
    await attempt(() => this.source.upgrade());
    performance.mark("editor-ready");
  });
  /** Resolves once the chosen machine's part is attached. */
  private arranged: Promise<void> = Promise.resolve();

  readonly program = this.work.program;
  readonly build;
  readonly state;
  readonly speed;
  readonly notify = notify;
  readonly announce = announce;
  readonly download = download;
  readonly chooseFiles = this.chooser.choose;

  constructor(readonly engine: Engine) {
    this.runner = new Runner(engine, () => this.arranged.then(() => this.launch()));
    ({ build: this.build, state: this.state, speed: this.speed } = this.runner);
    this.source = new SourcePane(this.work, this.runner);
    this.inspector = new Inspector(this.runner);
  }

  /** The page takes input when this returns. CodeMirror, the panels and the engine follow. */
  mount(body: HTMLElement): void {
    const actions = this.fileActions();
    const left = h("div", { class: "writing" }, this.source.element, inputAndOutput(this.work, this.runner));
    const columns = h(
      "div",
      { class: "columns" },
      left,
      splitter(left, this.inspector.element),
      this.inspector.element,
    );
    const main = h("main", {}, controls(this.runner, this.program, this.tools), columns);
    body.prepend(header(this.work, actions), main, messages, this.chooser.element);

    this.listen(actions);
    this.program.watch(({ machine, title }) => {
      document.title = `${title} · Vitrine`;
      if (machine === this.machine) return;
      this.attachment?.leave?.();
      this.machine = machine;
      this.arranged = attempt(() => this.arrange(machine));
    });
    this.runner.follow(this.program);
    void this.followLink();
  }

  private fileActions(): FileActions {
    return {
      create: async () => (await import("./programs")).addNewProgram(this.work),
      programs: async () => (await import("./programs")).showPrograms(this.work),
      open: () => this.chooseFiles(),
      save: () => this.save(this.source.file),
      exports: async () => (await import("./exporting")).showExports(this, this.attachment?.saves ?? []),
      share: async () => (await import("./sharing")).showShare(this.work),
      help: async () => (await import("./help")).showHelp(this.program.value.machine),
    };
  }

  private listen({ open, save, help }: FileActions): void {
    const { trouble } = this.work.shelf;
    listenForShortcuts({
      run: () => (isRunning(this.runner) ? this.pause() : this.run()),
      step: () => this.step(),
      stepBack: () => this.stepBack(),
      reset: () => this.reset(),
      open,
      save,
      help,
      dismiss: dismissAll,
    });
    acceptDrops((files) => this.open(files));
    addEventListener("hashchange", () => void this.followLink());
    addEventListener("beforeunload", (event) => trouble.value && event.preventDefault());
    trouble.watch((kind) =>
      kind ? notify(TROUBLES[kind], "error") : Object.values(TROUBLES).forEach(withdraw),
    );
  }

  private get attachment(): Attachment | undefined {
    return this.machine && this.attachments.get(this.machine);
  }

  private async arrange(machine: MachineName): Promise<void> {
    await this.loaded;
    const [part, { commonPanels }] = await Promise.all([
      partOf(machine),
      import("../panels"),
      this.editorReady,
    ]);
    if (machine !== this.machine) return;
    this.common ??= commonPanels(this, this.work, this.runner);
    const attachment = this.attachments.get(machine) ?? part?.attach(this) ?? { panels: [] };
    this.attachments.set(machine, attachment);
    this.inspector.arrange(attachment, this.common);
    fill(this.tools, attachment.tools);
  }

  private save(file: SourceFile | undefined): void {
    if (file) download(file);
    else notify("This program has no file to save. Export has what else there is.");
  }

  async open(files: OpenedFile[]): Promise<void> {
    for (const { name } of machines) {
      if (!(await (await partOf(name))?.claims?.(files))) continue;
      this.work.showMachine(name);
      await this.arranged;
      return this.attachments.get(name)?.open?.(files);
    }
    await (await import("./opening")).openPrograms(files, this.work, this.engine);
  }

  /** The fragment is taken off the address, or each reload would go back from the user's edits to the link. */
  private async followLink(): Promise<void> {
    const { hash, href } = location;
    if (!hash) return;
    history.replaceState(null, "", href.slice(0, href.indexOf("#")));
    await attempt(async () => this.work.add(await readLink(hash)));
  }

  launch(use: "start" | "test" = "start"): Launch {
    const program = this.program.value;
    const { input, inputEnds, machine, files } = program;
    const atFirstLine = machine === "lilith" && typeof files[0]?.contents === "string";
    // More may be typed, and must not run into the last word of what is there.
    const lines = input === "" || input.endsWith("\n") ? input : `${input}\n`;
    const launch = { project: projectOf(program), options: { input: lines, inputEnds, atFirstLine } };
    return this.attachment?.prepare?.(launch, use) ?? launch;
  }

  async snapshot(): Promise<Uint8Array> {
    const { rememberUnread, restOf } = await import("./unread");
    const { input, inputEnds } = this.program.value;
    const [file, unread] = await Promise.all([this.engine.snapshot(), this.attachment?.unread?.()]);
    rememberUnread(file, { input: unread ?? restOf(input, this.state.value?.inputTaken ?? 0), inputEnds });
    return file;
  }

  get starts(): number {
    return this.runner.starts;
  }

  get hasMoved(): boolean {
    return this.runner.hasMoved;
  }

  run = () => this.runner.run();
  pause = () => this.runner.pause();
  step = () => this.runner.step();
  stepBack = () => this.runner.stepBack();
  reset = () => this.runner.reset();
  drive = (driver: Driver | null) => this.runner.driver.set(driver);
  edit: Workbench["edit"] = (change) => this.work.edit(change);
  showPanel = (title: string) => this.inspector.show(title);
  showLine = (line: Line) => this.source.showLine(line);
  markLines = (lines: readonly Line[] | null) => this.source.markLines(lines);

  async add(program: NewProgram): Promise<void> {
    const { id } = this.program.value;
    this.work.add(newProgram(program));
    // Its twin was being shown already, and must start again all the same.
    if (id === this.program.value.id) this.runner.startAfresh();
    await this.runner.started();
  }
}
