// The UVC's story: files are decoded by their modules, and bags are browsed. The command is the judge.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { appendFileSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Bench, expect, ROOT, test, VITRINE } from "./bench";

const SAMPLES = `${ROOT}examples/files`;
const sample = (name: string) => readFileSync(join(SAMPLES, name));
const viewer = (bench: Bench) => bench.page.getByRole("region", { name: "Decoded file" });
const verdict = (bench: Bench) => bench.page.getByRole("region", { name: "Bag" }).getByRole("status");
const row = (bench: Bench, name: string) => bench.page.getByRole("row").filter({ hasText: name });

function scratch(name: string, contents?: string | Buffer): string {
  const path = test.info().outputPath(name);
  mkdirSync(dirname(path), { recursive: true });
  if (contents !== undefined) writeFileSync(path, contents);
  return path;
}

/** What `vitrine view` makes of a file. */
function rendered(input: string, ending: string, ...options: string[]): Buffer {
  const output = scratch(`rendered.${ending}`);
  execFileSync(VITRINE, ["view", input, "-o", output, ...options], { stdio: "pipe" });
  return readFileSync(output);
}

async function openFolder(bench: Bench, path: string): Promise<void> {
  const coming = bench.page.waitForEvent("filechooser");
  await bench.press("Choose a bag folder");
  await (await coming).setFiles(path);
}

test("a dropped picture is shown, named and saved as the command renders it", async ({ bench }) => {
  await bench.drop({ "<b>dunes.bin": sample("dunes.jpg") });
  const picture = viewer(bench).getByRole("img", { name: "<b>dunes.bin, as decoded" });
  await expect(picture).toHaveJSProperty("naturalWidth", 480);
  await expect(viewer(bench)).toContainText("fmt/43");
  await expect(viewer(bench).getByRole("group", { name: "Tagged view" })).toContainText(
    "<Height>300</Height>",
  );
  await expect(viewer(bench)).toContainText("<!-- and 297 more -->");
  await bench.expectAccessible();

  const png = scratch("saved.png", (await bench.saved("Download PNG")).contents);
  expect(rendered(png, "pam").equals(rendered(`${SAMPLES}/dunes.jpg`, "pam"))).toBe(true);
});

test("the samples have pages, frames, sound and members", async ({ bench }) => {
  await bench.choose("UVC");
  await bench.press("Pages");
  await bench.press("Next page");
  await expect(viewer(bench).getByRole("img")).toHaveAccessibleName(/page 2 of 2/);
  expect((await bench.saved("Download PNG")).name).toBe("letter.tif.2.png");
  const xml = await bench.saved("Download XML");
  expect(xml.contents.equals(rendered(`${SAMPLES}/letter.tif`, "xml"))).toBe(true);

  await bench.press("Animation");
  await expect(viewer(bench).getByRole("status")).toHaveText(/^frame ([2-9]|1\d) of 16$/);

  await bench.press("Sound");
  await expect(viewer(bench).locator("audio")).toHaveJSProperty("duration", 2);
  const wav = await bench.saved("Download WAV");
  expect(wav.contents.equals(rendered(`${SAMPLES}/chime.flac`, "wav"))).toBe(true);

  await bench.press("Container");
  expect(String((await bench.saved("Download about.txt")).contents)).toBe("A picture and a letter.\n");
  await bench.press("View pictures/dunes.png");
  await expect(viewer(bench).getByRole("img")).toHaveJSProperty("naturalWidth", 240);
  await bench.press("Back to box.zip");
  await expect(row(bench, "letter.tif")).toContainText("2026-01-15 12:00");
});

test("what cannot be decoded is refused by name, and a long decoding can be cancelled", async ({ bench }) => {
  await bench.drop({ "cut.jpg": sample("dunes.jpg").subarray(0, 2000) });
  await expect(viewer(bench).getByRole("alert")).toHaveText(/^Damaged: .*at byte \d+/);

  const pdf = { name: "a.pdf", mimeType: "application/pdf", buffer: Buffer.from("%PDF-1.4\n%%EOF\n") };
  await bench.page.locator("input[type=file]").setInputFiles(pdf);
  await expect(viewer(bench).getByRole("alert")).toHaveText(/no decoder for PDF.*PNG/);

  const tall = Buffer.from(sample("orbit.gif").subarray(0, -1));
  const frames = tall.subarray(tall.indexOf("\x21\xF9\x04", 0, "latin1"));
  await bench.drop({
    "long.gif": Buffer.concat([tall, ...Array<Buffer>(100).fill(frames), Buffer.from(";")]),
  });
  await expect(viewer(bench)).toContainText(/Decoding picture \d+/);
  await bench.press("Cancel");
  await expect(viewer(bench).getByRole("alert")).toHaveText("Decoding was cancelled.");
});

test("a bag is checked and browsed through its own modules, which are not trusted", async ({ bench }) => {
  const [source, bag, spoilt] = [scratch("source"), scratch("bag"), scratch("spoilt")];
  for (const name of ["letter.tif", "box.zip", "chime.flac"]) scratch(`source/${name}`, sample(name));
  scratch("source/<i>note.txt", "A note.\n");
  execFileSync(VITRINE, ["pack", source, "-o", bag], { stdio: "pipe" });
  await bench.choose("UVC");
  await openFolder(bench, bag);
  await expect(verdict(bench)).toHaveText("The bag is valid: 4 files intact, 3 views as recorded.");
  await expect(row(bench, "<i>note.txt")).toContainText("no view");
  await bench.press("letter.tif");
  await expect(viewer(bench).getByRole("img")).toHaveJSProperty("naturalWidth", 420);
  const recorded = /letter\.tif\t.*\t([0-9a-f]{64})\t/.exec(readFileSync(`${bag}/uvc/views.tsv`, "utf8"));
  await expect(viewer(bench)).toContainText(`${recorded?.[1]}`);
  await bench.expectAccessible();

  cpSync(bag, spoilt, { recursive: true });
  appendFileSync(`${spoilt}/data/box.zip`, "x");
  rmSync(`${spoilt}/data/<i>note.txt`);
  const endless = scratch("endless.asm", "section: Main\nlabel: again\n  LOADC 1 0 again\n  BR 1 0\n");
  execFileSync(VITRINE, ["build", endless, "-o", `${spoilt}/uvc/decoders/tiff.uvc`]);
  writeFileSync(`${spoilt}/uvc/decoders/flac.uvc`, "no module");
  await openFolder(bench, spoilt);
  await expect(verdict(bench)).toHaveText(/^The bag is not valid/);
  await expect(row(bench, "box.zip")).toContainText("altered");
  await expect(row(bench, "letter.tif")).toHaveText(/holds.*limit/);
  await expect(bench.page.getByRole("group", { name: "Findings" })).toContainText(
    "data/<i>note.txt: missing",
  );
  await bench.press("chime.flac");
  await expect(viewer(bench).getByRole("alert")).toHaveText(/flac\.uvc is missing or cannot be run/);
});

test("a bag of version 1 and a plain BagIt bag open too", async ({ bench }) => {
  execFileSync("tar", ["-xf", `${ROOT}tests/samples/bag-1.tar.xz`, "-C", dirname(scratch("bag"))]);
  await bench.choose("UVC");
  await openFolder(bench, scratch("bag"));
  await expect(verdict(bench)).toHaveText(/^The bag is valid: 6 files intact, 4 views/);
  await bench.press("picture.png");
  await expect(viewer(bench).getByRole("img")).toBeVisible();

  const md5 = createHash("md5").update(sample("letter.tif")).digest("hex");
  scratch("plain/bagit.txt", "BagIt-Version: 0.97\nTag-File-Character-Encoding: UTF-16\n");
  scratch("plain/manifest-md5.txt", Buffer.from(`\ufeff${md5}  data/e\u0301.tif\r\n`, "utf16le"));
  scratch("plain/data/\u00e9.tif", sample("letter.tif"));
  const browser = await bench.page.context().newCDPSession(bench.page);
  const data = { items: [], files: [scratch("plain")], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"] as const)
    await browser.send("Input.dispatchDragEvent", { type, x: 700, y: 400, data });
  await expect(verdict(bench)).toHaveText("The bag is valid: 1 file intact.");
  await bench.press("\u00e9.tif");
  await expect(viewer(bench)).toContainText("the bundled tiff.uvc");
});

test("a folder that is no bag is listed, a text is read, and a bag's program runs", async ({ bench }) => {
  scratch("source/note.txt", "<b>A note.\n");
  scratch("source/Hello.mod", readFileSync(`${ROOT}examples/modula/Hello.mod`));
  await bench.choose("UVC");
  await openFolder(bench, scratch("source"));
  await expect(bench.page.getByText("This is not a bag")).toBeVisible();
  await bench.press("source/note.txt");
  await expect(viewer(bench).getByRole("group", { name: "The file's text" })).toHaveText("<b>A note.");
  await expect(viewer(bench).getByRole("alert")).toHaveCount(0);

  execFileSync(VITRINE, ["pack", scratch("source"), "-o", scratch("bag")], { stdio: "pipe" });
  await openFolder(bench, scratch("bag"));
  await bench.press("Hello.mod");
  await expect(viewer(bench)).toContainText("<Output>Hello, world!");
  await bench.press("Open as Lilith program");
  await expect(bench.editor).toContainText("MODULE Hello");
  await bench.ready();
  await bench.press("Run");
  await expect(bench.output).toContainText("Hello, world!");
});
