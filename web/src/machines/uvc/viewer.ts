// Decodes one file, and shows how far that has come and then the result.
import { button, type Child, fill, h, setEnabled, setText } from "../../app/dom";
import { reason } from "../../app/words";
import type { SourceFile } from "../../engine/api";
import type { Workbench } from "../part";
import { decode, type Member, type Showing, type Subject, type View, type ViewProgress } from "./calls";
import { memberList } from "./members";
import { asItIs } from "./original";
import { paintBand, Pictures } from "./pictures";
import { alarms, facts, taggedView } from "./report";

interface Rendered {
  parts: { blob: Blob; delay?: number }[];
  members: Member[];
}

/** To the neighbours of a file in a bag or a folder. */
export interface Steps {
  previous?: () => void;
  next?: () => void;
}

const baseName = (path: string) => path.slice(path.lastIndexOf("/") + 1);

export class Viewer {
  readonly element = h("section", {
    class: "stack decoded",
    "aria-label": "Decoded file",
    tabindex: -1,
    hidden: true,
  });
  private readonly title = h("div", { class: "row" });
  private readonly previous = button("Previous file", () => this.steps?.previous?.());
  private readonly next = button("Next file", () => this.steps?.next?.());
  private readonly stepper = h("div", { class: "row" }, this.previous, this.next);
  private readonly body = h("div");
  private steps: Steps | undefined;
  private job = new AbortController();
  private urls: string[] = [];
  private pictures: Pictures | undefined;
  /** The last that was decoded with success. */
  private made: { subject: Subject; view: View; rendered: Rendered } | undefined;

  constructor(private readonly bench: Workbench) {
    this.element.append(h("div", { class: "row spread" }, this.title, this.stepper), this.body);
  }

  setSteps(steps: Steps | undefined): void {
    this.steps = steps;
    this.stepper.hidden = !steps;
    setEnabled(this.previous, !!steps?.previous);
    setEnabled(this.next, !!steps?.next);
  }

  /** Stops whatever runs or plays, and leaves the rest. */
  quieten(): void {
    this.job.abort();
    this.pictures?.stop();
    this.element.querySelector("audio")?.pause();
  }

  clear(): void {
    this.quieten();
    for (const url of this.urls.splice(0)) URL.revokeObjectURL(url);
    this.made = this.pictures = undefined;
    this.job = new AbortController();
    fill(this.body);
  }

  /** `within` is the containers that it was found in, the outermost first. */
  async show(subject: Subject, within: readonly Subject[] = []): Promise<void> {
    const hadFocus = [this.title, this.body].some((part) => part.contains(document.activeElement));
    this.clear();
    const job = this.job;
    const body = h("div", { class: "stack" });
    fill(this.title, this.heading(subject, within));
    fill(this.body, body);
    this.element.hidden = false;
    if (hadFocus) this.element.focus();
    const rendered: Rendered = { parts: [], members: [] };
    const start = performance.now();
    let result: Child;
    try {
      const onProgress = this.showProgress(body, rendered);
      const showing = await decode(this.bench.engine, subject, false, { signal: job.signal, onProgress });
      if (job !== this.job) return;
      const seconds = (performance.now() - start) / 1000;
      const original = await asItIs(this.bench, subject, showing);
      if (job !== this.job) return;
      result = this.result(subject, within, showing, rendered, seconds, original);
    } catch (error) {
      const text = job.signal.aborted ? "Decoding was cancelled." : reason(error);
      const again = button("Decode again", () => this.show(subject, within));
      result = h("div", { class: "row" }, h("p", { role: "alert" }, text), again);
    }
    if (body.contains(document.activeElement)) this.element.focus();
    fill(body, result);
  }

  async rendering(): Promise<SourceFile> {
    const { subject, view, rendered } = this.lastMade();
    const index = this.pictures?.index ?? 0;
    const part = rendered.parts[index];
    if (!part)
      throw new Error(
        "Only pictures and sounds have a rendering. Download a container's members one by one.",
      );
    const number = rendered.parts.length > 1 ? `.${index + 1}` : "";
    const contents = new Uint8Array(await part.blob.arrayBuffer());
    return { name: `${baseName(subject.file.path)}${number}.${view.rendering}`, contents };
  }

  /** The whole view is too large to keep, so the module runs again. */
  async xml(): Promise<SourceFile> {
    const { subject } = this.lastMade();
    let contents: Uint8Array | undefined;
    if (this.job.signal.aborted) this.job = new AbortController();
    this.bench.notify("The module is running again, to write the whole view.");
    const { view } = await decode(this.bench.engine, subject, true, {
      signal: this.job.signal,
      onProgress: ({ part }) => (contents = part?.bytes ?? contents),
    });
    if (!contents) throw new Error(`The view could not be written: ${view?.cause}.`);
    return { name: `${baseName(subject.file.path)}.xml`, contents };
  }

  private lastMade() {
    if (!this.made) throw new Error("No file has been decoded yet.");
    return this.made;
  }

  private heading(subject: Subject, within: readonly Subject[]): Child {
    const outer = within.at(-1);
    const back =
      outer && button(`Back to ${baseName(outer.file.path)}`, () => this.show(outer, within.slice(0, -1)));
    return [h("h2", { class: "path" }, subject.file.path), back];
  }

  private showProgress(body: HTMLElement, rendered: Rendered) {
    const bar = h("progress", { "aria-label": "Decoding" });
    const words = h("span", { class: "muted" }, "Decoding on the UVC…");
    const canvas = h("canvas", {
      class: "picture",
      role: "img",
      "aria-label": "The rows so far",
      hidden: true,
    });
    const cancel = button("Cancel", () => this.job.abort());
    fill(body, h("div", { class: "row" }, bar, words, cancel), h("div", { class: "stage preview" }, canvas));
    return ({ share, pictures = 0, band, part, member }: ViewProgress) => {
      if (share) bar.value = share;
      if (pictures > 1) setText(words, `Decoding picture ${pictures} on the UVC…`);
      if (band) paintBand(canvas, band);
      if (part) rendered.parts.push({ blob: new Blob([part.bytes]), delay: part.delay });
      if (member) rendered.members.push(member);
    };
  }

  private result(
    subject: Subject,
    within: readonly Subject[],
    showing: Showing,
    rendered: Rendered,
    seconds: number,
    original: Child,
  ) {
    const { view } = showing;
    const isMade = view?.verdict === "made";
    if (isMade) this.made = { subject, view, rendered };
    if (isMade) this.bench.announce(`${baseName(subject.file.path)} is decoded: ${view.contents}.`);
    const save = (make: () => Promise<SourceFile>) => () =>
      make().then(this.bench.download, (error) => this.bench.notify(reason(error), "error"));
    const downloads = isMade && [
      rendered.parts.length > 0 &&
        view.rendering !== "xml" &&
        button(
          `Download ${view.rendering.toUpperCase()}`,
          save(() => this.rendering()),
        ),
      button(
        "Download XML",
        save(() => this.xml()),
      ),
    ];
    return [
      alarms(subject, showing, !!original).map((text) => h("p", { class: "alarm", role: "alert" }, text)),
      isMade && this.present(subject, within, view, rendered),
      original,
      facts(subject, showing, seconds),
      downloads && h("div", { class: "row" }, downloads),
      view?.tagged && taggedView(view),
    ];
  }

  /** The type is ours to give, so that the browser takes a module's work for nothing else. */
  private urlOf(blob: Blob, type: string): string {
    const url = URL.createObjectURL(blob.slice(0, blob.size, type));
    this.urls.push(url);
    return url;
  }

  private present(
    subject: Subject,
    within: readonly Subject[],
    view: View,
    { parts, members }: Rendered,
  ): Child {
    const name = baseName(subject.file.path);
    if (view.rendering === "folder" && members.length) {
      return memberList(members, {
        view: (file) => void this.show({ file: { path: file.name, file } }, [...within, subject]),
        download: async (file) =>
          this.bench.download({ name: file.name, contents: new Uint8Array(await file.arrayBuffer()) }),
      });
    }
    if (!parts[0]) return null;
    if (view.rendering === "wav") return sound(name, this.urlOf(parts[0].blob, "audio/wav"));
    if (view.rendering !== "png") return null;
    const pictures = parts.map(({ blob, delay }) => ({ url: this.urlOf(blob, "image/png"), delay }));
    this.pictures = new Pictures(name, pictures, view.plays);
    return this.pictures.element;
  }
}

function sound(name: string, src: string): HTMLElement {
  const failure = "The sound was decoded, but this browser cannot play it. It can still be downloaded.";
  const audio = h("audio", { controls: true, src, "aria-label": `${name}, as decoded` });
  audio.addEventListener("error", () => audio.replaceWith(h("p", { class: "alarm" }, failure)));
  return audio;
}
