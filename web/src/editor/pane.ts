// The card that holds the editor: a tab for each file, the list of problems, and the cursor's place.
import { button, fill, h, setText, uniqueId } from "../app/dom";
import { icon } from "../app/icons";
import { attempt } from "../app/messages";
import { infoOf, newProgram, projectOf, takesSeveralFiles } from "../app/program";
import type { Runner } from "../app/runner";
import { Tabs } from "../app/tabs";
import { size } from "../app/words";
import type { Work } from "../app/work";
import type { Diagnostic, Line, SourceFile } from "../engine/api";
import type { Program } from "../machines/part";
import type { Editor, EditorEvents } from "./editor";
import { addFile, removeFile, renameFile } from "./files";
import { PlainEditor } from "./plain";

const MOST_LISTED = 50;
const MOST_DISASSEMBLED = 2 ** 20; // bytes

export class SourcePane {
  private readonly box = h("div", { class: "editor" });
  private readonly tabs = new Tabs("Files", this.box, (name) => this.showFile(name));
  private readonly notice = h("div", { class: "notice row", hidden: true });
  private readonly problems = h("ul", { class: "problems", "aria-label": "Problems", hidden: true });
  private readonly cursor = h("span", {}, "Line 1, column 1");
  private readonly kept = h("span");
  private readonly hint = h("span", { id: uniqueId(), class: "hint" }, "Esc, then Tab leaves the editor");
  private readonly add = this.fileButton(icon("plus"), "Add a file", () => addFile(this.work, this.showFile));
  private readonly rename = this.fileButton("Rename", "Rename the file", () =>
    renameFile(this.work, this.name, this.showFile),
  );
  private readonly remove = this.fileButton("Remove", "Remove the file", () =>
    removeFile(this.work, this.name),
  );
  private readonly events: EditorEvents = {
    edited: (text, lines) => this.edited(text, lines),
    moved: (line, column) => setText(this.cursor, `Line ${line}, column ${column}`),
  };
  private readonly plain = new PlainEditor(this.events);
  private editor: Editor | undefined;
  readonly element = h(
    "section",
    { class: "card source", "aria-label": "Editor" },
    h(
      "div",
      { class: "card-head" },
      this.tabs.list,
      this.add,
      h("span", { class: "gap" }),
      this.rename,
      this.remove,
    ),
    this.notice,
    this.box,
    this.problems,
    h("div", { class: "card-foot" }, this.cursor, this.hint, this.kept),
  );

  private name = "";
  private key = "";
  private marked: readonly Line[] | null = null;

  constructor(
    private readonly work: Work,
    private readonly runner: Runner,
  ) {
    this.box.append(this.plain.element);
    work.program.watch(() => this.render());
    work.shelf.trouble.watch(() => this.sayWhetherKept());
    runner.build.watch(() => this.showProblems());
    for (const signal of [runner.state, runner.stale]) signal.watch(() => this.followMachine());
  }

  /** Puts CodeMirror in place of the plain box, with its text, selection and focus. */
  async upgrade(): Promise<void> {
    const { Editor } = await import("./editor");
    const { file, element } = this.plain;
    const hadFocus = document.activeElement === element;
    this.editor = new Editor(this.runner.engine, this.hint.id, this.events);
    fill(this.box, this.editor.element);
    if (file) this.editor.show(file);
    if (hadFocus) this.editor.select(element.selectionStart, element.selectionEnd);
    this.showProblems();
    this.followMachine();
  }

  get file(): SourceFile | undefined {
    return this.work.program.value.files.find((file) => file.name === this.name);
  }

  showLine({ file, line }: Line, column?: number): void {
    this.showFile(file);
    this.editor?.goTo(line, column);
  }

  markLines(lines: readonly Line[] | null): void {
    this.marked = lines;
    this.followMachine();
  }

  private fileButton(label: string | Node, name: string, action: () => void): HTMLElement {
    return button(label, action, { class: "quiet small", "aria-label": name, title: name });
  }

  private readonly showFile = (name: string): void => {
    if (name === this.name || !this.work.program.value.files.some((file) => file.name === name)) return;
    this.name = name;
    this.render();
  };

  private render(): void {
    const program = this.work.program.value;
    const { id, machine, files } = program;
    if (!this.key.startsWith(`${id}/`)) [this.name, this.marked] = ["", null];
    if (!this.file) this.name = files[0]?.name ?? "No file";
    const contents = this.file?.contents;
    const key = `${id}/${this.name}`;
    const isNew = key !== this.key;
    this.key = key;

    this.tabs.show(files.length > 0 ? files.map((file) => file.name) : [this.name], this.name);
    this.add.hidden = !takesSeveralFiles(machine) || typeof files[0]?.contents !== "string";
    this.rename.hidden = files.length === 0;
    this.remove.hidden = files.length === 0 || this.file === files[0];
    this.notice.hidden = typeof contents === "string";
    this.sayWhetherKept();

    if (typeof contents === "string") {
      const breakpoints = program.breakpoints
        .filter(({ file }) => file === this.name)
        .map(({ line }) => line);
      (this.editor ?? this.plain).show({
        key,
        machine,
        name: this.name,
        text: contents,
        readOnly: false,
        breakpoints,
      });
    } else if (isNew) void attempt(() => this.showBinary(program, contents));
    if (!isNew) return;
    this.showProblems();
    this.editor?.markCurrent(this.linesHere(), false);
  }

  private async showBinary(program: Program, bytes: Uint8Array | undefined): Promise<void> {
    const { key, name } = this;
    const { machine } = program;
    const show = (text: string) =>
      (this.editor ?? this.plain).show({ key, machine, name, text, readOnly: true, breakpoints: [] });
    show("");
    fill(
      this.notice,
      bytes
        ? `This file is ${size(bytes.length)} of code or memory, not source.`
        : "The machine runs with no program of yours.",
    );
    if (!bytes || bytes.length > MOST_DISASSEMBLED || this.file !== program.files[0]) return;
    // Not every snapshot or disk has a disassembly, and the notice is then all there is to say.
    const text = await this.runner.engine.disassembleProgram(projectOf(program)).catch(() => "");
    if (key !== this.key || !text) return;
    show(text);
    if (machine === "lilith" || machine === "alvis") return; // Their disassembly is not a language that builds.
    const files = [{ name: name.replace(/\.[^.]*$/, "") + infoOf(machine).extension, contents: text }];
    const edit = () => this.work.add(newProgram({ machine, files, input: this.work.program.value.input }));
    this.notice.append(button("Edit its disassembly", edit, { class: "small" }));
  }

  private edited(text: string | undefined, lines: readonly number[]): void {
    const { files, breakpoints } = this.work.program.value;
    const { name } = this;
    if (typeof this.file?.contents !== "string") return;
    const now = [
      ...breakpoints.filter(({ file }) => file !== name),
      ...lines.map((line) => ({ file: name, line })),
    ];
    this.work.edit({
      files:
        text === undefined
          ? files
          : files.map((file) => (file.name === name ? { name, contents: text } : file)),
      breakpoints: JSON.stringify(now) === JSON.stringify(breakpoints) ? breakpoints : now,
    });
  }

  private sayWhetherKept(): void {
    const isStored = this.work.shelf.isStored(this.work.program.value.id);
    setText(this.kept, this.work.example ? "Example" : isStored ? "Kept in this browser" : "Not stored");
    this.kept.className = isStored ? "" : "bad";
  }

  private linesHere(): number[] {
    return this.currentLines().flatMap(({ file, line }) => (file === this.name ? line : []));
  }

  private currentLines(): readonly Line[] {
    const line = this.runner.state.value?.line;
    return this.marked ?? (line && !this.runner.stale.value ? [line] : []);
  }

  /** A machine that has only been started again, as it is after each edit, must not move the writer's view. */
  private followMachine(): void {
    const state = this.runner.state.value;
    const follows = this.marked !== null || (this.runner.hasMoved && state?.status !== "running");
    const [first] = this.currentLines();
    if (first && follows) this.showFile(first.file);
    this.editor?.markCurrent(
      this.linesHere(),
      follows || (this.runner.hasMoved && this.runner.speed.value <= 100),
    );
  }

  private problem({ severity, file, line, column, message }: Diagnostic): HTMLElement {
    const place = [file !== this.name && file, line > 0 && `line ${line}`].filter(Boolean).join(", ");
    const label = [h("strong", { class: severity }, severity, place && ` at ${place}`, ": "), message];
    return h(
      "li",
      {},
      button(h("span", {}, label), () => this.showLine({ file, line }, column), { class: "quiet" }),
    );
  }

  private showProblems(): void {
    const all = this.runner.build.value?.diagnostics ?? [];
    const more = all.length - MOST_LISTED;
    fill(
      this.problems,
      all.slice(0, MOST_LISTED).map((each) => this.problem(each)),
      more > 0 && h("li", {}, `and ${more} more`),
    );
    this.problems.hidden = all.length === 0;
    this.editor?.underline(all.filter(({ file, line }) => file === this.name && line > 0));
  }
}
