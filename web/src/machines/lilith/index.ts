// The Lilith's part of the page: the screen of the editor's program, and the workstation with its disks.
import { button } from "../../app/dom";
import type { Attachment, OpenedFile, Part, Workbench } from "../part";
import "./lilith.css";
import { ProgramScreen } from "./screen";
import { Workstation } from "./workstation";

const DISK_SIZE = 784 * 48 * 256; // tracks, sectors, bytes

const isImage = (files: readonly OpenedFile[]) => files.length === 1 && files[0]?.file.size === DISK_SIZE;
const isSystem = (files: readonly OpenedFile[]) =>
  files.length > 1 && files.some(({ file }) => file.name === "PC.BootFile");

/** A bag may hold a system's files, and is still a bag. */
const claims = (files: readonly OpenedFile[]) =>
  isImage(files) || (isSystem(files) && !files.some(({ file }) => file.name === "bagit.txt"));

function attach(bench: Workbench): Attachment {
  const screen = new ProgramScreen(bench);
  const workstation = new Workstation(bench);

  // Run and Step are the editor's program's, so what that draws must not stay behind the workstation.
  let followedStart = -1;
  bench.state.watch((state) => {
    if (state?.machine !== "lilith" || !bench.hasMoved || followedStart === bench.starts) return;
    followedStart = bench.starts;
    if (workstation.panel.element.isConnected) bench.showPanel(screen.panel.title);
  });

  async function open(opened: readonly OpenedFile[]): Promise<void> {
    if (opened.reduce((sum, { file }) => sum + file.size, 0) > 2 * DISK_SIZE)
      throw new Error("These files do not fit on a Lilith's disk, which holds 9 MiB.");
    const read = async ({ file }: OpenedFile) => ({
      name: file.name,
      contents: new Uint8Array(await file.arrayBuffer()),
    });
    await workstation.insert(opened[0]?.path.split("/")[0] ?? "", await Promise.all(opened.map(read)));
  }

  const picture =
    (name: string, { seat }: ProgramScreen | Workstation) =>
    async () => ({
      name,
      contents: await seat.display.png(),
    });

  return {
    panels: [screen.panel, workstation.panel],
    tools: button("Boot Medos", () => workstation.bootMedos()),
    saves: [
      { label: "The workstation's disk", make: () => workstation.image() },
      { label: "The workstation's screen, as PNG", make: picture("workstation.png", workstation) },
      { label: "The program's screen, as PNG", make: picture("screen.png", screen) },
    ],
    open,
    leave() {
      screen.leave();
      workstation.leave();
    },
  };
}

export default { attach, claims } satisfies Part;
