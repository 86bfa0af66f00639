// Suspends and resumes the machine. Both go through an image, the very file that `vitrine run --save` writes.
import { count } from "../../app/words";
import type { Settings, SourceFile } from "../../engine/api";
import type { Workbench } from "../part";
import { stemOf } from "../shared/started";
import type { MemoryMap } from "./map";

export class Images {
  /** Programs that were made here, which the next image may replace. One that the user opened is kept. */
  private readonly own = new Set<string>();

  constructor(private readonly bench: Workbench) {}

  async take(): Promise<SourceFile & { contents: Uint8Array }> {
    await this.bench.pause();
    return { name: `${stemOf(this.bench)}.img`, contents: await this.bench.snapshot() };
  }

  /** With the bytes of the kernel that the loader has not read yet. */
  async unread(): Promise<string> {
    return (await this.bench.engine.call<{ unread: string }>("dvm_unread")).unread;
  }

  /** Puts a machine that starts from the image in place of this one, with the input that was still unread. */
  async suspend(map: MemoryMap): Promise<void> {
    const { bench } = this;
    const image = await this.take();
    const unread = await this.unread();
    const settings: Settings = map.model === "DVM" ? {} : { stage: map.model.toLowerCase() };
    const change = { files: [image], input: unread.trim() ? unread : "", settings } as const;
    if (this.own.has(bench.program.value.id)) {
      bench.edit(change);
      await bench.reset();
    } else {
      await bench.add({ machine: "dvm", title: image.name, inputEnds: false, ...change });
      this.own.add(bench.program.value.id);
    }
    bench.notify(`Suspended to ${image.name}, an image of ${count(image.contents.length, "byte")}.`);
  }

  async resume(map: MemoryMap): Promise<void> {
    if (map.stage === "suspended") await this.suspend(map);
    await this.bench.run();
  }
}
