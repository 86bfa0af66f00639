// The memory map: the stage of the boot, the 128 bytes by region, and the controls that load, suspend and resume.
import { button, fill, h, setEnabled, setText } from "../../app/dom";
import { reason } from "../../app/words";
import type { Panel, Workbench } from "../part";
import { CellGrid, legend, type CellLook } from "../shared/cells";
import { Stages } from "../shared/stages";
import { Contents, look } from "../shared/started";
import { isBooting, type Boot } from "./boot";
import type { Images } from "./images";
import { tell, type MemoryMap, type Region, type Stage } from "./map";

const stageNames = ["Cold start", "Load the kernel", "Warm start", "Kernel", "Suspended"];
const stageIndex: Partial<Record<Stage, number>> = {
  cold: 0,
  loading: 1,
  resumed: 2,
  warm: 2,
  kernel: 3,
  exit: 3,
  suspended: 4,
};

const hasEnded = ({ stage }: MemoryMap) => stage === "suspended" || stage === "halted" || stage === "fault";

function cellLooks(map: MemoryMap): CellLook[] {
  const { kernel, next } = map;
  const firstEmpty = kernel ? kernel.start + kernel.placed : Infinity;
  return map.cells.map(({ value, label }, address) => {
    const region = map.regions.findLast(({ start, end }) => start <= address && address < end);
    const isAwaited = region?.kind === "kernel" && address >= firstEmpty;
    const isNew = map.stage === "loading" && region?.kind === "kernel" && address === firstEmpty - 1;
    const isNext = !hasEnded(map) && next.address <= address && address < next.address + next.size;
    return {
      text: String(value),
      label,
      classes: [
        isAwaited ? "awaited blank" : (region?.kind ?? "blank"),
        isNext && "next",
        isNew && "written",
      ],
      notes: [
        region?.name ?? false,
        isAwaited && "not yet loaded",
        isNew && "just placed",
        isNext && "next instruction",
      ],
    };
  });
}

function key(regions: readonly Region[]): HTMLElement {
  const entry = ({ kind, name, start, end }: Region): [string, string] => {
    return [kind, `${name} ${start}${end > start + 1 ? `–${end - 1}` : ""}`];
  };
  return legend([...regions.map(entry), ["next", "Next instruction"]]);
}

function facts(map: MemoryMap): HTMLElement[] {
  const { address, text, comment } = map.next;
  const unread = map.unread.trim().replace(/\s+/g, " ");
  return [
    h("dt", {}, hasEnded(map) ? "Last" : "Next"),
    h("dd", { class: "mono" }, `${address}: ${text}  `, h("span", { class: "muted" }, comment)),
    h("dt", {}, "To be read"),
    h("dd", { class: unread ? "mono" : "muted" }, unread || "nothing"),
  ];
}

export function mapPanel(bench: Workbench, boot: Boot, images: Images): Panel {
  let map: MemoryMap | null = null;
  const control = (label: string, action: (map: MemoryMap) => unknown) =>
    button(
      label,
      async () => {
        try {
          if (map) await action(map);
        } catch (error) {
          bench.notify(reason(error), "error");
        }
      },
      { class: "small" },
    );
  const tellAloud = (after: MemoryMap | null) => after && bench.announce(tell(after));
  const play = control("", () => (boot.isPlaying.value ? boot.stop() : boot.play()));
  const nextByte = control("Next byte", async () => tellAloud(await boot.placeByte()));
  const suspend = control("Suspend", (map) => images.suspend(map));
  const resume = control("Resume", (map) => images.resume(map));
  const download = control("Download image", async () => bench.download(await images.take()));
  const upload = control("Load image…", () => bench.chooseFiles());
  boot.isPlaying.watch((isPlaying) => setText(play, isPlaying ? "Stop watching" : "Watch it load"));

  const stages = new Stages("Stages of the boot", stageNames);
  const narration = h("p", { class: "narration" });
  const details = h("dl");
  const grid = new CellGrid(bench, "Memory map", 16, String);
  const keyBox = h("div");
  const loading = h("span", { class: "row" }, play, nextByte);
  const controls = h("div", { class: "row" }, loading, suspend, resume);
  const files = h("div", { class: "row" }, download, upload);
  const contents = new Contents(
    h("div", { class: "dvm-map" }, controls, stages.element, narration, grid.element, keyBox, details, files),
  );

  function draw(map: MemoryMap) {
    const isRunning = bench.state.value?.status === "running";
    const canGoOn = map.stage !== "fault" && map.stage !== "halted";
    stages.element.hidden = loading.hidden = !map.kernel;
    stages.show(stageIndex[map.stage] ?? -1);
    setText(narration, tell(map));
    setEnabled(play, isBooting(map) || !map.isImage);
    setEnabled(nextByte, isBooting(map));
    setEnabled(suspend, canGoOn && (map.steps > 0 || !map.isImage));
    setEnabled(resume, canGoOn && !isRunning && (map.stage === "suspended" || map.isImage));
    setEnabled(download, map.stage !== "fault");
    grid.show(cellLooks(map), map.steps);
    fill(keyBox, key(map.regions));
    fill(details, facts(map));
  }

  async function refresh() {
    map = await look<MemoryMap>(bench, "dvm", "dvm_map");
    contents.show(map !== null);
    if (map) draw(map);
  }
  return { title: "Memory map", element: contents.element, wide: true, refresh };
}
