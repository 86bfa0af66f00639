// Writing, running and looking into a program, as on every machine.
import { spawnSync } from "node:child_process";
import { Bench, ROOT, VITRINE, expect, test } from "./bench";

const ENDLESS = "GO    PRI ONE\n      UNJ GO\nONE   DEC 0001\n      END GO\n";

test("one click runs the first example, and each machine prints what the command prints", async ({
  bench,
}) => {
  await bench.press("Run");
  await expect(bench.output).toHaveText("1495");
  const examples = [
    ["DVM", "Multiply", "dvm/multiply.asm"],
    ["Lilith", "Calculator", "modula/Calculator.mod"],
    ["Alvis", "Running totals", "alvis/totals.alv"],
    ["UVC", "Fibonacci", "uvc/fibonacci.asm"],
  ] as const;
  for (const [machine, title, path] of examples) {
    await bench.choose(machine, title);
    await expect(bench.editor.locator(".syntax-keyword").first()).toBeAttached();
    await expect(bench.editor.locator(".syntax-comment").first()).toBeAttached();
    const input = await bench.input.inputValue();
    const { stdout } = spawnSync(VITRINE, ["run", `${ROOT}examples/${path}`], { input, encoding: "utf8" });
    expect(stdout).toMatch(/\d/);
    await bench.press("Run");
    await expect(bench.output).toHaveText(stdout);
  }
});

test("a run is stepped both ways, stopped at a breakpoint, changed and reset", async ({ bench, page }) => {
  await bench.press("Step");
  await expect(bench.status).toHaveText("Paused at line 3: STA SUM");
  await expect(bench.editor.locator("[aria-current]")).toContainText("STA SUM");
  await expect(bench.registers).toContainText("A0000 changedQ????pc");
  await expect(page.getByText("A is 0000.")).toBeAttached();

  await page.locator(".cm-lineNumbers").getByText("10", { exact: true }).click();
  await bench.press("Run");
  await expect(bench.status).toHaveText("Breakpoint at line 10: PRI SUM");
  await bench.press("Step");
  await expect(bench.output).toHaveText("1495");
  await bench.press("Step back");
  await expect(bench.output).toHaveText("");

  const variables = await bench.panel("Variables");
  await bench.press("Change a variable");
  await bench.dialog.getByLabel("Register, address or name").fill("SUM");
  await bench.dialog.getByLabel("New value").fill("123456");
  await bench.press("Set");
  await expect(bench.dialog.getByRole("alert")).toBeVisible();
  await bench.dialog.getByLabel("New value").fill("77");
  await bench.press("Set");
  await expect(variables.locator(".changed")).toHaveText(/77 changed/);
  await (await bench.panel("Console")).getByLabel("Command").fill("print SUM + 1");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("log", { name: "Answers" })).toContainText("78");
  await bench.press("Run");
  await expect(bench.output).toHaveText("77");

  await bench.press("Reset");
  await expect(bench.steps).toHaveText("0 steps");
  await expect(bench.registers.locator(".changed")).toHaveCount(0);
});

test("errors appear as one types, and an endless loop can be slowed, paused and edited", async ({
  bench,
  page,
}) => {
  await bench.write(ENDLESS.replace("PRI ONE", "PRI ONF"));
  await expect(bench.editor.locator(".cm-lintRange-error")).toHaveText("ONF");
  await page
    .getByRole("list", { name: "Problems" })
    .getByRole("button", { name: /undefined symbol/ })
    .click();
  await expect(page.getByText("Line 1, column 11")).toBeVisible();
  await expect(bench.status).toHaveText(/1 error/);

  await bench.write(ENDLESS);
  await bench.press("Run");
  await expect(bench.steps).toHaveText(/\d{2},\d{3} steps/);
  await bench.press("Pause");
  await expect(bench.status).toHaveText(/^Paused/);
  await bench.press("Reset");
  await bench.select("Speed", "1 a second");
  await bench.press("Run");
  await expect(bench.steps).toHaveText(/^\d steps?$/);
  await expect(bench.status).toHaveText(/^Running/);
  await bench.write(ENDLESS.replace("UNJ GO", "HLT"));
  await expect(bench.status).toHaveText(/^Edited/);
});

test("a program asks for the input that it lacks, or finds its end", async ({ bench, page }) => {
  await bench.input.fill("40");
  await bench.press("Run");
  const more = page.getByRole("textbox", { name: "More input" });
  await expect(more).toBeFocused();
  await page.keyboard.type("2\n0\n");
  await expect(bench.output).toHaveText("42");
  await expect(page.getByText("Typed: 2, 0")).toBeVisible();
  await bench.press("Keep");
  await expect(bench.input).toHaveValue("40\n2\n0\n");
  await bench.input.fill("40");
  await page.getByLabel("Ask for more").uncheck();
  await bench.press("Run");
  await expect(bench.status).toHaveText(/^Fault/);
});

test("cases are marked, and a failed one shows its difference", async ({ bench }) => {
  const cases = await bench.panel("Cases");
  await bench.press("Test");
  await expect(cases.getByRole("status")).toHaveText(/^4 of 4 cases passed/);
  await cases.getByRole("textbox").fill("case: <b>odd</b>\ninput: 1 2 0\nexpect: 4\n");
  await bench.press("Test");
  await expect(cases).toContainText("Failed <b>odd</b>");
  await expect(cases.getByRole("row").last().getByRole("cell")).toHaveText(["1 differs", "4", "3"]);
  await bench.expectAccessible();
  await bench.press("Debug with this input");
  await expect(bench.input).toHaveValue("1 2 0\n");
});

test("a program of several files is stepped into, and its errors lead to their file", async ({
  bench,
  page,
}) => {
  await bench.choose("Lilith", "Calculator");
  const tab = (name: string) => page.getByRole("tab", { name });
  await bench.press("Step");
  await expect(tab("Stacks.mod")).toHaveAttribute("aria-selected", "true");
  await tab("Stacks.def").click();
  await bench.write("DEFINITION MODULE Stacks;\nTYPE = ;\nEND Stacks.\n");
  await tab("Calculator.mod").click();
  await page
    .getByRole("button", { name: /at Stacks.def, line 2/ })
    .first()
    .click();
  await expect(tab("Stacks.def")).toHaveAttribute("aria-selected", "true");
  await page.keyboard.press("ControlOrMeta+Z");
  await expect(page.getByRole("list", { name: "Problems" })).toBeHidden();
  await bench.press("Remove the file");
  await expect(tab("Stacks.def")).toBeHidden();
  await bench.press("Undo");
  await bench.press("Run");
  await expect(bench.output).toHaveText("35");
});

test("a breakpoint stops each run once, and one that cannot is told of", async ({ bench, page }) => {
  const line = (number: string) => page.locator(".cm-lineNumbers").getByText(number, { exact: true });
  await line("2").click();
  for (const status of [/^Breakpoint/, /^Halted/, /^Breakpoint/, /^Halted/]) {
    await bench.press("Run");
    await expect(bench.status).toHaveText(status);
  }
  await line("16").click();
  await expect(bench.messages).toContainText("no code at or after line 16");
  await page.keyboard.press("Escape");
  expect(await bench.messages.count()).toBe(0);
});

test("a worker that has hung is replaced, and the work stays", async ({ page }) => {
  await page.clock.install();
  const bench = await new Bench(page).visit();
  await bench.input.fill("4 5 0");
  await bench.ready();
  await page.evaluate(() => {
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function () {
      this.onmessage = null;
      Worker.prototype.postMessage = postMessage;
    };
  });
  await bench.press("Run");
  await page.clock.runFor(31_000);
  await expect(bench.messages).toContainText("no answer for 30 seconds");
  await bench.press("Run");
  await expect(bench.output).toHaveText("9");
});
