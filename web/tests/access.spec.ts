// The page by keyboard, enlarged, in both themes, and in its first moments.
import { Bench, PAGE_URL, expect, test } from "./bench";

test("the keyboard passes through the editor, writes in it, and runs the program", async ({
  bench,
  page,
}) => {
  const { keyboard } = page;
  await bench.button("Rename the file").focus();
  await keyboard.press("Tab");
  await expect(bench.editor).toBeFocused();
  await keyboard.press("Tab");
  await expect(bench.editor).not.toBeFocused();

  await keyboard.press("Shift+Tab");
  await keyboard.press("ControlOrMeta+A");
  for (const key of "GO\tPRI\tN\n\tHLT\nN\tDEC\t0009\n\tEND\tGO")
    await keyboard.press(key === "\t" ? "Tab" : key);
  await keyboard.press("Escape");
  await keyboard.press("Tab");
  await expect(bench.editor).not.toBeFocused();
  await keyboard.press("Control+Enter");
  await expect(bench.output).toHaveText("9");
  await keyboard.press("F8");
  await expect(bench.steps).toHaveText("1 step");
  await keyboard.press("F7");
  await expect(bench.status).toHaveText("Halted");

  await page.getByRole("tablist", { name: "Panels" }).getByRole("tab").first().press("End");
  await expect(page.getByRole("tabpanel", { name: "Console" })).toBeVisible();
  const splitter = page.getByRole("separator");
  const width = Number(await splitter.getAttribute("aria-valuenow"));
  await splitter.press("ArrowRight");
  await expect(splitter).toHaveAttribute("aria-valuenow", String(width + 5));
});

test("at 200% nothing lies off the side, and axe-core finds nothing", async ({ bench, page }) => {
  await page.setViewportSize({ width: 640, height: 400 });
  await bench.choose("UVC", "Fibonacci");
  await bench.panel("Instructions");
  await bench.press("Step");
  await bench.write("section: Main\n    STOPP\n");
  await expect(page.getByRole("list", { name: "Problems" })).toBeVisible();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(640);
  await bench.expectAccessible();
  await bench.press("Dark theme");
  await page.reload();
  await expect(page.locator("html")).toHaveAttribute("data-theme", "dark");
});

test("help has each machine's tables from the manual, and a new program builds", async ({ bench, page }) => {
  const entries = { RAMM: "AZJ", DVM: "MPC cell", Lilith: "CARDINAL", Alvis: "delay 20;", UVC: "LOADR a b" };
  for (const [machine, entry] of Object.entries(entries)) {
    await bench.choose(machine);
    await bench.press("New");
    await expect(page).toHaveTitle(/^Untitled/);
    await expect(bench.status).toHaveText(/^Ready/);
    await page.keyboard.press("F1");
    await expect(bench.dialog.getByRole("cell", { name: entry }).first()).toBeAttached();
    await expect(bench.dialog.getByRole("table")).toHaveCount(machine === "UVC" ? 2 : 3);
    if (machine !== "UVC") await page.keyboard.press("Escape");
  }
  await bench.expectAccessible();
  await bench.dialog.getByText("Licences").click();
  await expect(bench.dialog).toContainText("@codemirror/view");
});

test("what is typed before CodeMirror is unpacked is kept, with the focus", async ({ page }) => {
  await page.addInitScript(() =>
    addEventListener("DOMContentLoaded", () => {
      document.querySelector<HTMLElement>("textarea[aria-label='Program source']")?.focus();
      document.execCommand("selectAll");
      document.execCommand("insertText", false, "GO    HL");
    }),
  );
  const bench = await new Bench(page).visit(PAGE_URL);
  await page.keyboard.type("T");
  await expect(page.locator(".cm-content")).toHaveText("GO    HLT");
  await expect(bench.editor).toBeFocused();
});
