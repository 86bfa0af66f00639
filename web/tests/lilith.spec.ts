// The Lilith's story: Modula-2 is edited and run, and the workstation is booted, used and kept.
import type { Locator } from "@playwright/test";
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { type Bench, expect, ROOT, test, VITRINE } from "./bench";

const terminal = (bench: Bench, name = "Workstation") =>
  bench.page.getByRole("log", { name: `${name} terminal` });
const screenOf = (bench: Bench, name: string) => bench.page.getByRole("img", { name: `${name} screen` });

/** How many dots differ from the one in the bottom right corner. */
function drawnDots(screen: Locator): Promise<number> {
  return screen.evaluate((canvas: HTMLCanvasElement) => {
    const image = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height);
    const pixels = new Uint32Array(image?.data.buffer ?? new ArrayBuffer(0));
    return pixels.filter((pixel) => pixel !== pixels.at(-1)).length;
  });
}

async function bootMedos(bench: Bench): Promise<void> {
  await bench.press("Boot Medos");
  await expect(terminal(bench)).toContainText("*");
}

function keptDisks(bench: Bench): Promise<number> {
  return bench.page.evaluate(async () => {
    const result = <T>(request: IDBRequest<T>) =>
      new Promise<T>((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await result(indexedDB.open("vitrine-disks"));
    return result(database.transaction("stamps").objectStore("stamps").count());
  });
}

test("an edited program runs, and what it draws steps back with it", async ({ bench }) => {
  await bench.choose("Lilith", "Hello");
  await bench.write("MODULE Hello; FROM InOut IMPORT WriteInt; BEGIN WriteInt(6 * 7, 0) END Hello.");
  await bench.press("Run");
  await expect(bench.output).toContainText("42");

  await bench.write("MODULE Hello; VAR i: CARDINAL; BEGIN i := 0; i := 1 DIV i END Hello.");
  await bench.press("Run");
  await expect(bench.status).toHaveText(/^Fault: Hello\.mod:1:\d+: [a-z ]+$/);

  await bench.choose("Lilith", "Rings on the screen");
  await bench.panel("Workstation");
  await bench.press("Run");
  await expect.poll(() => drawnDots(screenOf(bench, "Program"))).toBeGreaterThan(9000);
  await bench.expectAccessible();
  await bench.press("Reset");
  await expect.poll(() => drawnDots(screenOf(bench, "Program"))).toBe(0);
});

test("a live program has the keyboard and three buttons, and gives the keyboard back", async ({ bench }) => {
  await bench.choose("Lilith", "Hello");
  await bench.write(readFileSync(`${ROOT}web/tests/Clicks.mod`, "utf8"));
  await bench.press("Go live");
  const keyboard = bench.page.getByRole("textbox", { name: "Program keyboard" });
  await expect(keyboard).toBeFocused();
  await bench.page.keyboard.type("a");
  await expect(terminal(bench, "Program")).toContainText("key 97");
  await bench.select("Scale", "100%");
  for (const button of ["left", "middle", "right"] as const) {
    await keyboard.click({ button, position: { x: 100, y: 50 } });
    await expect(terminal(bench, "Program")).toContainText(new RegExp(`${button} 10[01] 54[01]`));
  }
  await bench.page.keyboard.press("Shift+Escape");
  await expect(keyboard).not.toBeFocused();
  await keyboard.press("q");
  await expect(bench.status).toHaveText("Ended, live");
});

test("Medos boots in one click, and its changed disk is kept and saved", async ({ bench }) => {
  await bench.choose("Lilith", "Hello");
  await bootMedos(bench);
  expect(await drawnDots(screenOf(bench, "Workstation"))).toBeGreaterThan(100);
  await bench.expectAccessible();
  await bench.page.keyboard.type("copy InOut.def Mine.TEXT\n");
  await expect.poll(() => keptDisks(bench)).toBe(1);

  await bench.visit();
  await bootMedos(bench);
  await bench.page.keyboard.insertText("directory *.TEXT\n");
  await expect(terminal(bench)).toContainText("Mine.TEXT");

  await bench.write("MODULE Hello; FROM InOut IMPORT WriteInt; BEGIN WriteInt(6 * 7, 0) END Hello.");
  bench.page.once("dialog", (question) => question.accept()); // the disk has the example of that name
  await bench.page.getByText("Disks", { exact: true }).click();
  await bench.press("Copy the editor's files to it");
  await expect(bench.messages).toContainText("modula Hello.mod");
  await bench.page.keyboard.insertText("modula Hello.mod\nHello\n");
  await expect(terminal(bench)).toContainText(/\*Hello\s+42/);

  await bench.page.getByText("Disks", { exact: true }).click();
  const image = test.info().outputPath("saved.img");
  writeFileSync(image, (await bench.saved("Download disk")).contents);
  expect(String(execFileSync(VITRINE, ["disk", "ls", image]))).toMatch(/Hello\.OBJ/);
});

test("a dropped disk boots, and full storage gets a message", async ({ bench }) => {
  const [folder, image] = [test.info().outputPath("work"), test.info().outputPath("work.img")];
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/Note.TEXT`, "Buy <b>milk\n");
  execFileSync(VITRINE, ["run", "--workstation", folder, "--type", "\\n", "--save-disk", image], {
    stdio: "pipe",
  });
  await bench.page.evaluate(() => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await bench.page.locator("input[type=file]").setInputFiles(image);
  await expect(bench.messages).toContainText("storage is full");
  await bench.page.keyboard.insertText("list Note.TEXT\n");
  await expect(terminal(bench)).toContainText("Buy <b>milk");

  writeFileSync(image, Buffer.alloc(readFileSync(image).length));
  await bench.page.locator("input[type=file]").setInputFiles(image);
  await expect(bench.messages.last()).toContainText("no Medos on it");
});

test("a disk that was stored in version 1 is still there", async ({ bench }) => {
  const image = execFileSync("tar", ["-xOf", `${ROOT}tests/samples/machines-1.tar.xz`, "lilith.img"], {
    maxBuffer: 1 << 24,
  });
  await bench.page.evaluate(
    async (packed) => {
      const stream = new Blob([new Uint8Array(packed)]).stream().pipeThrough(new DecompressionStream("gzip"));
      const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
      const opening = indexedDB.open("vitrine-disks", 1);
      opening.onupgradeneeded = () => {
        opening.result.createObjectStore("images").put(bytes, "old.img");
        opening.result.createObjectStore("stamps").put(1, "old.img");
      };
      await new Promise((resolve) => (opening.onsuccess = resolve));
    },
    [...gzipSync(image)],
  );
  await bench.choose("Lilith");
  await (await bench.panel("Workstation")).getByText("Disks", { exact: true }).click();
  expect((await bench.saved("Download disk")).contents.equals(image)).toBe(true);
});
