// Lists the files of a bag or a folder, for the user to choose from. A bag is checked meanwhile.
import { button, fill, h, scroller, setText } from "../../app/dom";
import { count, reason, size } from "../../app/words";
import type { OpenedFile, Workbench } from "../part";
import { type Bag, type BagProgress, checkBag, type Finding, type Fixity, isPayload } from "./calls";
import type { Listing, Row, Subject } from "./calls";
import { digestMark, hasFailed, viewMark } from "./fixity";
import { PagedTable } from "./paged";
import type { Steps } from "./viewer";

export interface Collection {
  element: HTMLElement;
  stop(): void;
}

type Choose = (subject: Subject, steps: Steps) => void;

const byPath = (a: OpenedFile, b: OpenedFile) => (a.path < b.path ? -1 : 1);

/** The bag whose tag files lie nearest to the top of what was opened, if there is one. */
export function findBag(opened: readonly OpenedFile[]): Bag | undefined {
  const roots = opened.flatMap(({ path }) => /^(.*\/|)(?:bagit|manifest-[\w-]+)\.txt$/.exec(path)?.[1] ?? []);
  const root = roots.sort((a, b) => a.length - b.length)[0];
  if (root === undefined || opened.length === 1) return undefined;
  const inside = opened.filter(({ path }) => path.startsWith(root));
  const files = inside.map(({ path, file }) => ({ path: path.slice(root.length), file }));
  return { name: root.slice(0, -1) || "The bag", files: files.sort(byPath) };
}

/** Makes the buttons by which items are chosen, and marks the one that is. */
function chooser<Item extends object>(
  items: readonly Item[],
  subjectOf: (item: Item) => Subject,
  choose: Choose,
) {
  const buttons = new Map<Item | undefined, HTMLElement>();
  let chosen: Item | undefined;

  function pick(item: Item): void {
    buttons.get(chosen)?.removeAttribute("aria-current");
    buttons.get((chosen = item))?.setAttribute("aria-current", "true");
    const [previous, next] = [-1, 1].map((by) => items[items.indexOf(item) + by]);
    choose(subjectOf(item), {
      previous: previous && (() => pick(previous)),
      next: next && (() => pick(next)),
    });
  }

  return (item: Item, label: string): HTMLElement => {
    const element = button(label, () => pick(item), {
      class: "link path",
      "aria-current": item === chosen || null,
    });
    buttons.set(item, element);
    return element;
  };
}

export function looseFiles(files: readonly OpenedFile[], choose: Choose): Collection {
  const sorted = [...files].sort(byPath);
  const link = chooser(sorted, (file) => ({ file }), choose);
  const list = new PagedTable<OpenedFile>(
    {
      label: "Files",
      headings: ["File", "Size"],
      name: ({ path }) => path,
      cells: (file) => [link(file, file.path), size(file.file.size)],
    },
    sorted,
  );
  const note = h(
    "p",
    { class: "muted" },
    "This is not a bag, so there are no digests to check. Choose a file.",
  );
  const element = h(
    "section",
    { class: "stack" },
    h("h2", {}, count(files.length, "file")),
    note,
    list.element,
  );
  return { element, stop() {} };
}

interface Entry {
  file: OpenedFile;
  row?: Row;
  fixity?: Fixity;
  /** Its marks, once it has been listed. */
  cells?: [digest: HTMLElement, view: HTMLElement];
}

export class BagBrowser implements Collection {
  readonly element: HTMLElement;
  private readonly entries: Entry[];
  private readonly payload: Entry[];
  private readonly link: (entry: Entry, label: string) => HTMLElement;
  private readonly verdict = h("p", { role: "status" });
  private readonly bar = h("progress", { "aria-label": "Checking the bag" });
  private readonly stopper = button("Stop checking", () => (this.isChecking ? this.stop() : this.check()));
  private readonly findings = h("ul", { class: "findings" });
  private readonly findingsBox = scroller("Findings", this.findings);
  private readonly caveat = h(
    "p",
    { class: "muted", hidden: true },
    "A browser may hide files with unusual names from a folder that is dropped. “Choose a bag folder” sees them all.",
  );
  private readonly listing = h("div", { class: "stack" });
  private job = new AbortController();
  private isChecking = false;
  private hasViews = false;
  /** Of the checks, two for each file. */
  private done = 0;

  constructor(
    private readonly bench: Workbench,
    private readonly bag: Bag,
    choose: Choose,
  ) {
    this.entries = bag.files.map((file) => ({ file }));
    this.payload = this.entries.filter(({ file }) => isPayload(file));
    this.link = chooser(this.payload, ({ file, row }) => ({ file, row, bag }), choose);
    this.findingsBox.classList.add("listed");
    const status = h("div", { class: "row" }, this.verdict, this.bar, this.stopper);
    const heading = h("h2", { class: "path" }, bag.name);
    this.element = h(
      "section",
      { class: "stack", "aria-label": "Bag" },
      heading,
      status,
      this.findingsBox,
      this.caveat,
      this.listing,
    );
    void this.check();
  }

  stop(): void {
    this.job.abort();
  }

  private say(text: string, tone: "good" | "bad" | "muted", isChecking = false): void {
    setText(this.verdict, text);
    this.verdict.className = tone;
    this.isChecking = isChecking;
    this.bar.hidden = !isChecking;
    setText(this.stopper, isChecking ? "Stop checking" : "Check again");
  }

  private async check(): Promise<void> {
    const { signal } = (this.job = new AbortController());
    for (const entry of this.payload) entry.fixity = undefined;
    this.done = 0;
    this.bar.removeAttribute("value");
    fill(this.findings);
    this.findingsBox.hidden = true;
    this.say("Checking the bag…", "muted", true);
    try {
      const onProgress = (progress: BagProgress) => this.take(progress);
      const { problems, limits } = await checkBag(this.bench.engine, this.bag, { signal, onProgress });
      if (!problems) this.say(`The bag is valid: ${this.summary()}.`, "good");
      else if (problems === limits)
        this.say(`The bag could not be judged: ${count(limits, "limit")} reached.`, "bad");
      else this.say(`The bag is not valid: ${count(problems, "problem")}.`, "bad");
    } catch (error) {
      if (signal.aborted) this.say("The check was stopped before its end.", "muted");
      else this.say(reason(error), "bad");
    }
  }

  private summary(): string {
    const files = `${count(this.payload.length, "file")} intact`;
    const views = this.payload.filter(({ fixity }) => fixity?.view === "holds").length;
    return this.hasViews ? `${files}, ${count(views, "view")} as recorded` : files;
  }

  private take({ listing, finding, fixity }: BagProgress): void {
    if (listing) this.list(listing);
    if (finding) this.report(finding);
    const entry = fixity && this.entries[fixity.file];
    if (!entry) return;
    this.done += fixity.view && !entry.fixity ? 2 : 1;
    this.bar.value = this.done / (2 * this.payload.length);
    entry.fixity = fixity;
    if (entry.cells) this.marks(entry);
  }

  private report({ path, kind, cause, isProblem }: Finding): void {
    const word = h("span", { class: isProblem ? "bad" : "muted" }, isProblem ? kind : `note, ${kind}`);
    this.findings.append(h("li", {}, h("code", {}, path), ": ", word, ": ", cause));
    this.findingsBox.hidden = false;
    const wasDropped = !this.bag.files[0]?.file.webkitRelativePath;
    if (kind === "missing" && wasDropped) this.caveat.hidden = false;
  }

  private marks(entry: Entry): HTMLElement[] {
    const [digest, view] = (entry.cells ??= [h("span"), h("span")]);
    return [fill(digest, digestMark(entry.fixity)), fill(view, viewMark(entry.fixity))];
  }

  private cells(entry: Entry) {
    const { file, row } = entry;
    const name = this.link(entry, file.path.slice("data/".length));
    const [digest, view] = this.marks(entry);
    return this.hasViews
      ? [name, row?.format, size(file.file.size), digest, view]
      : [name, size(file.file.size), digest];
  }

  private list({ hasViews, info, rows }: Listing): void {
    this.hasViews = hasViews;
    for (const row of rows) Object.assign(this.entries[row.file] ?? {}, { row });
    const headings = hasViews
      ? ["File", "Format", "Size", "Manifest digest", "View digest"]
      : ["File", "Size", "Manifest digest"];
    const list = new PagedTable<Entry>(
      { label: "Files", headings, name: ({ file }) => file.path, cells: (entry) => this.cells(entry) },
      this.payload,
    );
    const failedOnly = h("input", { type: "checkbox" });
    failedOnly.addEventListener("change", () =>
      list.filter(({ fixity }) => !failedOnly.checked || (!!fixity && hasFailed(fixity))),
    );
    const about = hasViews
      ? "Choose a file to decode it with the bag's own module."
      : "This is a plain BagIt bag, with no modules or views. Choose a file to decode it with a bundled module.";
    fill(
      this.listing,
      h(
        "div",
        { class: "row spread" },
        h("p", { class: "muted" }, about),
        h("label", {}, failedOnly, " Failed files only"),
      ),
      list.element,
      info.length > 0 &&
        h("details", {}, h("summary", {}, "bag-info.txt"), h("pre", { class: "path" }, info.join("\n"))),
    );
  }
}
