// Makes the README's picture, docs/workbench.png, from build/workbench.html:   node screenshot.js CHROMIUM [PAGE]
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const root = new URL("../../", import.meta.url);
const [executablePath, given] = process.argv.slice(2);
if (!executablePath) throw new Error("expected the path of Chromium");

const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, reducedMotion: "reduce" });
/** @param {string} name */
const press = (name) => page.getByRole("button", { name, exact: true }).click();

await page.goto((given ? pathToFileURL(given) : new URL("build/workbench.html", root)).href);
await page.getByRole("combobox", { name: "Example" }).selectOption({ label: "Primes" });
await page.locator(".cm-content").getByText("PRI", { exact: true }).click();
await page.keyboard.press("F9");
for (const prime of [2, 3, 5, 7, 11]) {
  await press("Run");
  await page.getByText(/^Breakpoint at/).waitFor();
  await press("Step");
  await page.getByRole("log", { name: "Output" }).getByText(String(prime)).waitFor();
}
await page.mouse.move(0, 0);
await page.screenshot({ path: fileURLToPath(new URL("docs/workbench.png", root)) });
await browser.close();
