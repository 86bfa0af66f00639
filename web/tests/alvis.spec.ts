// Alvis's story: the diagram, the check, the state graph, and a counterexample in step with them all.
import { execFileSync } from "node:child_process";
import { expect, ROOT, test, VITRINE } from "./bench";

test("the diagram and the state graph follow a run", async ({ bench, page }) => {
  await bench.choose("Alvis", "A queue of two places");
  const diagram = page.getByRole("img", { name: /^Communication diagram/ });
  await expect(diagram).toHaveAccessibleName(
    /3 connections: Writer is running, Reader is running, Queue is free/,
  );
  await page.getByText("Choose the next step yourself").click();
  await page.getByRole("button", { name: /^Reader: loop/ }).click();
  await page.getByRole("button", { name: /^Reader: in fetch/ }).click();
  await expect(diagram).toHaveAccessibleName(/Reader is waiting/);
  await bench.press("As table");
  await expect(page.getByRole("table", { name: "Agents" })).toContainText(
    "for Queue.get (its guard is false)",
  );
  await expect(page.getByRole("row", { name: "Writer.send Queue.put Int" })).toBeVisible();

  const model = `${ROOT}examples/alvis/buffer.alv`;
  const theirs = execFileSync(VITRINE, ["check", model, "--aut", "-"], { stdio: "pipe" }).toString();
  const ways = [...theirs.matchAll(/^\((\d+),"(.*)",(\d+)\)$/gm)].map((way) => `${way[2]} to ${way[3]}`);
  const panel = await bench.panel("State graph");
  const graph = page.getByRole("img", { name: "State graph of 257 states and 444 transitions." });
  await expect(graph.locator(".present text")).toHaveText("5", { timeout: 30_000 });
  const width = async () => (await graph.boundingBox())!.width;
  const before = await width();
  await bench.press("Zoom in: state graph");
  expect(await width()).toBeGreaterThan(before);
  await bench.press("As table");
  expect(await panel.locator("td:last-child div").allTextContents()).toEqual(ways);
  expect((await bench.saved("Export", "State graph as Aldebaran")).contents.toString()).toBe(theirs);
});

test("a deadlock is found, and stepped through", async ({ bench, page }) => {
  await bench.choose("Alvis", "Philosophers with a deadlock");
  await bench.press("Check");
  const findings = page.getByRole("tabpanel", { name: "Findings" });
  await expect(findings).toContainText("19,776 states, 50,460 transitions");
  await expect(findings).toContainText("Ann waits in 'out takeRight' for Fork2.take");
  await bench.press("Show counterexample");

  const diagram = page.getByRole("img", { name: /^Communication diagram/ });
  const present = page.locator(".state.present text");
  const row = page.getByRole("table", { name: "Steps of the counterexample" }).locator("[aria-current]");
  await expect(present).toHaveText("0");
  await bench.press("Forward");
  await expect(row).toContainText(/^2Ann, line 15: out takeLeft/);
  await expect(bench.status).toContainText("line 15");
  await bench.press("Step");
  await expect(diagram).toHaveAccessibleName(/Fork1 is taken/);

  await bench.press("End");
  await expect(present).toHaveText("1147 deadlock");
  await expect(diagram).toHaveAccessibleName(/Ann is waiting, Bo is waiting, Cy is waiting/);
  await bench.expectAccessible();
  await bench.press("Step back");
  await expect(diagram).toHaveAccessibleName(/Cy is running/);
  await expect(row).toContainText("Cy blocks");

  await expect(await bench.panel("State graph")).toContainText("the graph is too large to draw");
  await bench.editor.press("Enter");
  await expect(bench.button("Leave counterexample")).toBeHidden();
});

test("the cases do not follow a counterexample", async ({ bench }) => {
  await bench.choose("Alvis", "A lock that fails");
  await bench.press("Check");
  await bench.press("Show counterexample");
  await bench.press("End");
  await expect(bench.status).toContainText("the invariant 'exclusion' is broken after 16 steps");
  const cases = await bench.panel("Cases");
  await bench.press("Test");
  await expect(cases).toContainText("1 of 1 case passed");
});

test("a check can be cancelled or limited, and takes the user's invariants", async ({ bench, page }) => {
  const verdict = page.locator(".verdict");
  await bench.choose("Alvis");
  await bench.write("agent A, B { n :: Int = 0; loop { n = n + 1; } }");
  await bench.press("Check");
  await expect(verdict).toContainText(/Checking… [1-9]/);
  await bench.press("Cancel");
  await expect(verdict).toContainText(/Cancelled after [1-9].*nothing is proved/);

  await page.getByText("Limits and options").click();
  await page.getByLabel("Most states").fill("500");
  await bench.press("Check again");
  await expect(verdict).toHaveText("Incomplete: the state limit was reached, so nothing is proved.");
  await page.getByLabel("More invariants").fill("C.n < 2");
  await bench.press("Check again");
  await expect(verdict).toContainText(/cannot be checked.*'C/s);
  await page.getByLabel("More invariants").fill("A.n < 2");
  await page.getByLabel("Stop at the first failure").check();
  await bench.press("Check again");
  await bench.press("Show counterexample");
  await bench.press("End");
  await expect(page.locator(".state.present text")).toContainText("invariant broken");
});

test("a model's strings stay text in the drawings", async ({ bench, page }) => {
  await bench.choose("Alvis");
  await bench.write('agent A { s :: String = "<b>\\"];"; null; }');
  await expect(page.locator(".agent .source").last()).toHaveText('s = "<b>\\"];"');
  const panel = await bench.panel("State graph");
  await expect(panel.locator(".state title").first()).toContainText('"<b>\\"];"');
  await expect(panel.locator(".state.termination text")).toHaveText("1 end");
});

test("the memory of every agent is shown, with its changes marked", async ({ bench }) => {
  await bench.choose("Alvis", "Running totals");
  const memory = await bench.panel("Memory");
  await bench.press("Step");
  await expect(memory.locator(".changed")).toHaveText(["10 changed"]);
  await bench.press("Step");
  await expect(memory.locator(".changed")).toHaveText(["11 changed", "n = 1 changed"]);
});
