// The RAMM's story: the hundred cells, the listing, and the data path phase by phase.
import { type Bench, expect, test } from "./bench";

function partsOf({ page }: Bench) {
  return {
    sentence: page.locator(".narration"),
    path: page.getByRole("img", { name: /^Data path/ }),
    cell: (address: string) => page.getByRole("gridcell", { name: new RegExp(`^Cell ${address}\\b`) }),
  };
}

test("an instruction is fetched, decoded and executed, and taken back", async ({ bench, page }) => {
  const { sentence, path, cell } = partsOf(bench);
  await bench.choose("RAMM", "Sum of numbers");
  await expect(page.getByRole("gridcell")).toHaveCount(100);
  await expect(cell("00")).toHaveAccessibleName("Cell 00 (STRT): 1212, code, LDA ZERO, next instruction");
  await expect(cell("11")).toHaveAccessibleName("Cell 11 (SUM): ????, unset");

  await bench.press("Next phase");
  await expect(path).toHaveAccessibleName(
    /00 goes from pc to memory; 1212 goes from memory to the instruction/,
  );
  await bench.press("Next phase");
  await expect(sentence).toContainText("12, are the code of LDA: load A. The last two name cell 12 (ZERO).");
  await expect(bench.steps).toHaveText("0 steps");
  await bench.press("Next phase");
  await expect(path).toHaveAccessibleName(/0000 goes from memory to A/);
  await expect(cell("12")).toHaveAccessibleName(/data, read$/);
  await expect(bench.steps).toHaveText("1 step");

  await bench.press("Step");
  await expect(sentence).toContainText("The number 0 is copied from A to cell 11 (SUM).");
  await expect(cell("11")).toHaveAccessibleName("Cell 11 (SUM): 0000, data, written, changed");
  await bench.expectAccessible();

  await bench.press("Previous phase");
  await expect(sentence).toContainText("Decode at 01.");
  await expect(cell("11")).toHaveAccessibleName(/\?\?\?\?, unset/);

  const listing = await bench.panel("Listing");
  await expect(listing.locator(".current")).toContainText(/01 +2011 +3 +STA SUM/);
});

test("the data path tells what the machine did, whatever that was", async ({ bench, page }) => {
  const { sentence, path, cell } = partsOf(bench);
  await page.emulateMedia({ reducedMotion: "reduce" });
  await bench.choose("RAMM");
  const statements = ["LDA BIG", "IAD BIG", "IMU BIG", "AMJ 0004", "IDV NONE"].map((each) => `      ${each}`);
  await bench.write([...statements, "BIG   DEC 9000", "NONE  BSS 0001", "      END 0000"].join("\n"));
  await expect(cell("05")).toHaveAccessibleName(/\(BIG\): 9000/);

  for (const told of [
    "The number 9000 is copied from cell 05 (BIG) to A.",
    "That is 18000, an overflow: A keeps only the last four digits, 8000.",
    "Q gets the high four digits, 7200, and A the low four, 0000.",
    "A holds 0, which is not negative, so there is no jump.",
    "Cell 06 was never set, so it counts as 0. The machine stops with a fault: division by zero at 04",
  ]) {
    await bench.press("Step");
    await expect(sentence).toContainText(told);
  }
  await expect(bench.button("Next phase")).toBeDisabled();

  // A cell that is changed by keyboard counts from then on.
  await bench.press("Step back");
  await cell("05").click();
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("Enter");
  await page.keyboard.type("-7\n");
  await expect(cell("06")).toHaveAccessibleName(/-007/);
  await bench.press("Step");
  await expect(path).toHaveAccessibleName(/-007 goes from memory to the ALU/);
});
