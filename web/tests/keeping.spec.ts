// Files, links and the browser's storage, and that none of them loses work.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { Bench, PAGE_URL, ROOT, VITRINE, expect, test } from "./bench";

const MARKUP = "<img src=x onerror=alert(1)>";
const MINE = `GO    RDI N        ${MARKUP}\n      PRI N\n      HLT\nN     BSS 0001\n      END GO\n`;

const sample = (name: string) => readFileSync(`${ROOT}tests/samples/${name}`, "utf8").trim();
const linkOf = (record: string) => `${PAGE_URL}#program=${deflateSync(record).toString("base64url")}`;

test("work survives a reload, an example and a second tab", async ({ bench, page, context }) => {
  await bench.write(MINE);
  await bench.input.fill("7");
  await bench.editor.press("ArrowUp");
  await bench.editor.press("F9");
  await page.reload();
  await bench.ready();
  await expect(bench.editor).toContainText(MARKUP);
  await expect(bench.input).toHaveValue("7");
  await expect(page.locator(".cm-breakpoint-mark")).toHaveCount(1);

  const other = await new Bench(await context.newPage()).visit();
  await other.input.fill("8");
  await expect(bench.input).toHaveValue("8");
  await other.choose("RAMM", "Primes");
  await other.input.fill("9");
  await other.page.close();

  await bench.choose("RAMM", "Sum of numbers");
  await expect(bench.editor).toContainText("Adds numbers");
  await bench.press("My programs");
  await bench.press("Delete Primes (my copy)");
  await bench.press("Delete");
  await expect(bench.dialog.getByRole("row")).toHaveCount(2);
  await bench.press("Sum of numbers (my copy)");
  await bench.press("Run");
  await expect(bench.output).toHaveText("8");
});

test("a link carries program and input, and a broken one changes nothing", async ({ bench, page }) => {
  await bench.write(MINE);
  await bench.input.fill("31");
  await bench.press("Share");
  const link = await bench.dialog.getByLabel("Link").inputValue();
  await bench.press("Close");
  await bench.input.fill("32");

  const tooMuch = linkOf(" ".repeat(9 << 20) + sample("workbench-1.json"));
  for (const broken of [link.slice(0, -9), `${PAGE_URL}#%E0`, linkOf('{"version":1,"files":7}'), tooMuch]) {
    await page.goto(broken);
    await expect(bench.messages).toContainText("This link is broken");
    await bench.press("Dismiss");
  }
  await page.goto(linkOf('{"version":2}'));
  await expect(bench.messages).toContainText("newer");
  await expect(bench.input).toHaveValue("32");

  await page.goto("about:blank");
  await page.goto(`${link.slice(0, -9)}%0A${link.slice(-9)}).`); // as it may come by mail
  await expect(bench.input).toHaveValue("31");
  await bench.press("Run");
  await expect(bench.output).toHaveText("31");
  await bench.press("My programs");
  await expect(bench.dialog.getByRole("row")).toHaveCount(3);
});

test("a stored program and a link of version 1 open", async ({ bench, page }) => {
  await page.evaluate((record) => {
    localStorage.setItem("vitrine.program.old", record);
    localStorage.setItem("vitrine.program.damaged", record.slice(0, 50));
  }, sample("workbench-1.json"));
  await bench.press("My programs");
  await bench.press("Twice");
  await bench.press("Run");
  await expect(bench.status).toHaveText(/^Breakpoint at line 6/);
  await page.goto(PAGE_URL + sample("workbench-1.link"));
  await expect(page).toHaveTitle(/^Twice, by link/);
  await bench.press("Run");
  await expect(bench.output).toHaveText("100");
});

test("source, object code and snapshots go to and from the command", async ({ bench, page }, info) => {
  const name = `${MARKUP}.asm`;
  await bench.drop({
    [name]: Buffer.from(`\ufeff${MINE.replaceAll("\n", "\r\n")}`, "utf16le"),
    "data.dat": "56",
  });
  await expect(page.getByRole("tab", { name })).toBeVisible();
  expect((await bench.saved("Save")).contents.toString()).toBe(MINE);
  await bench.press("Step");
  await expect(bench.steps).toHaveText("1 step");

  const [snapshot, object] = [
    await bench.saved("Export", "Snapshot"),
    await bench.saved("Export", "Object code"),
  ];
  for (const [{ contents }, input, output] of [
    [snapshot, "", "56\n"],
    [object, "57", "57\n"],
  ] as const) {
    writeFileSync(info.outputPath("saved"), contents);
    expect(spawnSync(VITRINE, ["run", info.outputPath("saved")], { input, encoding: "utf8" }).stdout).toBe(
      output,
    );
  }
  await bench.open({ "run.img": snapshot.contents });
  await expect(page).toHaveTitle(/^run.img/);
  await page.reload();
  await bench.press("Run");
  await expect(bench.output).toHaveText("56");
});

test("a wrong, empty or huge file gets a message, and the work stays", async ({ bench }) => {
  await bench.write(MINE);
  const refusals = [
    [`${MARKUP}.bin`, Buffer.from([0, 255, 254, 1, 0, 0, 7]), "Your work is unchanged"],
    ["cut.img", readFileSync(`${ROOT}tests/samples/alvis-snapshot-2.img`).subarray(0, 99), "snapshot"],
    ["letter.txt", "Dear reader,\n", "not source, object code or a snapshot"],
    ["empty.asm", "", "it is empty"],
    ["huge.asm", "      NOP\n".repeat(220_000), "too large"],
  ] as const;
  for (const [name, contents, cause] of refusals) {
    await bench.open({ [name]: contents });
    await expect(bench.messages).toContainText(`“${name}” was not opened`);
    await expect(bench.messages).toContainText(cause);
    await bench.press("Dismiss");
  }
  await expect(bench.editor).toContainText(MARKUP);
});

test("full storage gets a message, and the work is stored once there is room", async ({ bench, page }) => {
  await page.evaluate(() => {
    for (let size = 1 << 23; size >= 1; size >>= 1) {
      try {
        localStorage.setItem(`filler ${size}`, "x".repeat(size));
      } catch {
        // A smaller piece may still fit.
      }
    }
  });
  await bench.write(MINE);
  await expect(page.getByRole("alert")).toContainText("storage is full");
  await expect(page.getByText("Not stored")).toBeVisible();
  await bench.choose("RAMM", "Primes");
  await page.evaluate(() => localStorage.clear());
  await bench.input.fill("5");
  await page.reload();
  await bench.press("My programs");
  await bench.press("Sum of numbers (my copy)");
  await expect(bench.editor).toContainText(MARKUP);
});

test("without storage the page says so, and still works", async ({ page }) => {
  await page.addInitScript(() => {
    const get = () => {
      throw new DOMException("Access is denied", "SecurityError");
    };
    for (const name of ["localStorage", "sessionStorage"]) Object.defineProperty(window, name, { get });
  });
  const bench = await new Bench(page).visit();
  await bench.input.fill("4 0");
  await expect(page.getByRole("alert")).toContainText("storage is disabled");
  await bench.choose("DVM");
  await bench.choose("RAMM");
  await bench.press("Run");
  await expect(bench.output).toHaveText("4");
});

test("a snapshot reads on in the input of the program that it was made of", async ({ bench, page }) => {
  await page.locator(".cm-lineNumbers").getByText("9", { exact: true }).click();
  await bench.press("Run");
  await expect(bench.status).toHaveText(/^Breakpoint/);
  await bench.open({ "later.img": (await bench.saved("Export", "Snapshot")).contents });
  await expect(page).toHaveTitle(/^later.img/);
  await bench.press("Run");
  await expect(bench.output).toHaveText("1495");
});
