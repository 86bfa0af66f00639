// The DVM's story: the loader places a kernel, and the machine suspends and resumes through the command's image.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { type Bench, expect, ROOT, test, VITRINE } from "./bench";

function partsOf({ page }: Bench) {
  return {
    sentence: page.locator(".narration"),
    stage: page.getByRole("list", { name: "Stages of the boot" }).locator("[aria-current]"),
    cell: (address: number) => page.getByRole("gridcell", { name: new RegExp(`^Cell ${address}\\b`) }),
  };
}

test("the loader places the kernel, which suspends and resumes", async ({ bench, page }, info) => {
  const { sentence, stage, cell } = partsOf(bench);
  await bench.choose("DVM", "Add");
  await expect(stage).toHaveText("Cold start");
  await expect(page.getByRole("list", { name: "Key" })).toContainText("Kernel 64–74");
  await expect(cell(64)).toHaveAccessibleName("Cell 64 (KERNEL): 0, Kernel, not yet loaded");

  await bench.press("Next byte");
  await expect(cell(64)).toHaveAccessibleName(/: 2, Kernel, just placed/);
  await expect(sentence).toContainText("1 of 11 bytes placed");
  await bench.expectAccessible();
  await bench.press("Step back");
  await expect(cell(64)).toHaveAccessibleName(/: 0, Kernel, not yet loaded/);

  await bench.press("Watch it load");
  await expect(cell(65)).toHaveAccessibleName(/: 4, Kernel/);
  await bench.press("Run");
  await expect(stage).toHaveText("Suspended");
  await expect(bench.output).toHaveText("7");

  const theirs = info.outputPath("add.img");
  execFileSync(VITRINE, ["run", `${ROOT}examples/dvm/add.asm`, "--save", theirs], {
    input: "3 4",
    stdio: "pipe",
  });
  expect(await bench.saved("Download image")).toEqual({ name: "add.img", contents: readFileSync(theirs) });

  await bench.press("Resume");
  await expect(bench.status).toContainText("Waiting for input");
  await expect(stage).toHaveText("Warm start");
  await page.keyboard.type("20 22\n");
  await expect(bench.output).toContainText("42");

  await bench.open({ "theirs.img": readFileSync(theirs) });
  await expect(sentence).toContainText("The machine goes on at 55.");
  await expect(cell(53)).toHaveAccessibleName(/\(RESULT\): 7,/);
});

test("an image keeps what a suspended machine needs, and no more", async ({ bench }) => {
  const { sentence } = partsOf(bench);
  await bench.choose("DVM", "Add");
  await bench.button("Next byte").click({ clickCount: 3 });
  await expect(sentence).toContainText("3 of 11");
  await bench.press("Suspend");
  await expect(bench.messages).toContainText("180 bytes");
  await expect(bench.button("Suspend")).toBeFocused();
  await bench.press("Resume");
  await expect(bench.output).toHaveText("7");

  // It counts its runs in memory, and in a register.
  await bench.choose("DVM", "CVM: suspend and resume");
  await bench.press("Run");
  for (const runs of [1, 2]) {
    await expect(bench.output).toHaveText(`${runs} 1`);
    await expect(sentence).toContainText("has suspended itself");
    await bench.press("Resume");
  }
  await expect(bench.output).toHaveText("3 1");
});

test("a snapshot taken while the kernel is loaded goes on loading it", async ({ bench, page }) => {
  await bench.choose("DVM", "Add");
  await bench.press("Next byte");
  await expect(partsOf(bench).sentence).toContainText("1 of 11");
  await bench.open({ "half.img": (await bench.saved("Export", "Snapshot")).contents });
  await expect(page).toHaveTitle(/^half.img/);
  await expect(bench.status).toHaveText(/^Ready at address/);
  await bench.press("Run");
  await expect(bench.output).toHaveText("7");
});
