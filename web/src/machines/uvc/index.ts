// The UVC's part of the page: decodes pictures, sounds and containers with its modules, and browses bags.
import { button, fill, h } from "../../app/dom";
import { createEngine } from "../../engine/client";
import type { Attachment, OpenedFile, Part, Workbench } from "../part";
import { identify, type Subject } from "./calls";
import { BagBrowser, type Collection, findBag, looseFiles } from "./collection";
import { sampleFile, samples } from "./samples";
import "./uvc.css";
import { type Steps, Viewer } from "./viewer";

const TITLE = "Decoder";
const MOST_IDENTIFIED = 50;

/** Such a file is no program, so even without a decoder it is better refused here, by its format's name. */
const isMedia = ({ file }: OpenedFile) => /^(image|audio|video)\/|^application\/pdf$/.test(file.type);

async function claims(files: readonly OpenedFile[]): Promise<boolean> {
  if (findBag(files)) return true;
  const engine = createEngine();
  try {
    for (const file of files.slice(0, MOST_IDENTIFIED)) {
      const { decoder, format } = await identify(engine, file);
      if (decoder || (format && isMedia(file))) return true;
    }
    return false;
  } finally {
    engine.terminate();
  }
}

function attach(bench: Workbench): Attachment {
  const viewer = new Viewer(bench);
  const listed = h("div", { hidden: true });
  const welcome = h(
    "div",
    { class: "welcome" },
    h("h2", {}, "Drop a picture, a sound, a container or a bag folder"),
    h("p", { class: "muted" }, "A module decodes it on the UVC, in this page. Nothing leaves your computer."),
  );
  let collection: Collection | undefined;
  /** In one column, the panel lies below the editor. */
  const reveal = () => choices.parentElement?.scrollIntoView({ block: "nearest" });

  function choose(subject: Subject, steps: Steps): void {
    viewer.setSteps(steps);
    void viewer.show(subject).then(() => viewer.element.scrollIntoView({ block: "nearest" }));
    viewer.element.scrollIntoView({ block: "nearest" });
  }

  async function open(files: readonly OpenedFile[]): Promise<void> {
    const bag = findBag(files);
    collection?.stop();
    viewer.clear();
    viewer.setSteps(undefined);
    viewer.element.hidden = true;
    const isFolder = files.length > 1 || files[0]?.path.includes("/");
    collection = bag ? new BagBrowser(bench, bag, choose) : isFolder ? looseFiles(files, choose) : undefined;
    fill(listed, collection?.element).hidden = !collection;
    welcome.hidden = true;
    bench.showPanel(TITLE);
    if (!collection && files[0]) void viewer.show({ file: files[0] }).then(reveal);
    reveal();
  }

  const sampleButtons = samples.map(({ title, name }) =>
    button(title, async () => open([{ path: name, file: await sampleFile(name) }]), { title: name }),
  );
  const choices = h(
    "div",
    { class: "row spread" },
    h(
      "div",
      { class: "row" },
      button("Choose a file", () => bench.chooseFiles({ receiver: open })),
      button("Choose a bag folder", () => bench.chooseFiles({ folder: true, receiver: open })),
    ),
    h(
      "div",
      { class: "row", role: "group", "aria-label": "Samples" },
      h("span", { class: "muted" }, "Samples"),
      sampleButtons,
    ),
  );

  return {
    panels: [
      {
        title: TITLE,
        wide: true,
        element: h("div", { class: "stack uvc" }, choices, welcome, listed, viewer.element),
      },
    ],
    saves: [
      { label: "The decoded picture or sound", make: () => viewer.rendering() },
      { label: "The tagged view, as XML", make: () => viewer.xml() },
    ],
    open,
    leave() {
      viewer.quieten();
      collection?.stop();
    },
  };
}

export default { attach, claims } satisfies Part;
