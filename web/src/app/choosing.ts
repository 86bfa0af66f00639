// Gets files from the user, by the browser's dialog or by a drop, and gives files to the user.
import type { SourceFile } from "../engine/api";
import type { OpenedFile } from "../machines/part";
import { h } from "./dom";
import { attempt } from "./messages";

const MOST_DROPPED = 100_000;

type Open = (files: OpenedFile[]) => Promise<void>;

export function download({ name, contents }: SourceFile): void {
  const href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000); // The browser does not say when it has read it.
}

export function fileChooser(usual: Open) {
  let open = usual;
  const onchange = () => {
    const files = [...(element.files ?? [])].map((file) => ({
      file,
      path: file.webkitRelativePath || file.name,
    }));
    element.value = ""; // so that the same file can be chosen again
    const receiver = open;
    [open, element.webkitdirectory] = [usual, false];
    if (files.length > 0) void attempt(() => receiver(files));
  };
  const element: HTMLInputElement = h("input", { type: "file", multiple: true, hidden: true, onchange });
  const choose = ({ folder = false, receiver = usual } = {}) => {
    open = receiver;
    element.webkitdirectory = folder;
    element.click();
  };
  return { element, choose };
}

function checkRoom(files: readonly OpenedFile[]): void {
  if (files.length >= MOST_DROPPED) {
    throw new Error(
      `That folder has more than ${MOST_DROPPED.toLocaleString("en")} files, which is too many.`,
    );
  }
}

interface FolderHandle {
  name: string;
  values(): AsyncIterable<FileSystemFileHandle | FolderHandle>;
}

type DroppedItem = DataTransferItem & { getAsFileSystemHandle?(): Promise<FolderHandle> };

async function gatherByHandle(folder: FolderHandle, path: string, files: OpenedFile[]): Promise<void> {
  for await (const inner of folder.values()) {
    checkRoom(files);
    if ("getFile" in inner) files.push({ file: await inner.getFile(), path: `${path}/${inner.name}` });
    else await gatherByHandle(inner, `${path}/${inner.name}`, files);
  }
}

async function gather(entry: FileSystemEntry, files: OpenedFile[]): Promise<void> {
  checkRoom(files);
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    files.push({ file, path: entry.fullPath.slice(1) });
    return;
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) return;
    for (const inner of batch) await gather(inner, files);
  }
}

async function dropped(transfer: DataTransfer): Promise<OpenedFile[]> {
  // The items are gone once the event has been handled, so all are taken before the first wait.
  const items = [...transfer.items].map((item: DroppedItem) => {
    const entry = item.webkitGetAsEntry();
    // Chromium does not let a page on disk read a folder's entries, but gives it a handle.
    const needsHandle = entry?.isDirectory && location.protocol === "file:";
    return {
      entry,
      file: item.getAsFile(),
      handle: needsHandle ? item.getAsFileSystemHandle?.() : undefined,
    };
  });
  const files: OpenedFile[] = [];
  for (const { entry, file, handle } of items) {
    if (entry?.isDirectory) {
      const gathering = handle?.then((folder) => gatherByHandle(folder, entry.name, files));
      await (gathering ?? gather(entry, files)).catch((error: unknown) => {
        if (!(error instanceof DOMException)) throw error;
        throw new Error(
          `The browser would not read the folder “${entry.name}”. Choose it with a button instead.`,
        );
      });
    } else if (file) files.push({ file, path: file.name });
  }
  if (files.length === 0) throw new Error("There are no files in what was dropped.");
  return files;
}

/** Listens ahead of the editor, which would paste a dropped file into the program. */
export function acceptDrops(open: Open): void {
  const { classList } = document.body;
  const listen = (type: "dragover" | "dragleave" | "drop", act: (transfer: DataTransfer) => void) => {
    const listener = (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      classList.toggle("dropping", type === "dragover");
      act(event.dataTransfer);
    };
    addEventListener(type, listener, { capture: true });
  };
  listen("dragover", (transfer) => (transfer.dropEffect = "copy"));
  listen("dragleave", () => {});
  listen("drop", (transfer) => void attempt(async () => open(await dropped(transfer))));
}
