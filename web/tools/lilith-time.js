// Times Lilith programs in the page, for bench/web_lilith.py:   node lilith-time.js CHROMIUM PAGE FILE...
//
// Each file is opened and run to its end twice, by the buttons Run and Go live. It prints a line of JSON for each,
// with the seconds from the click to the end, and what the program wrote.
import { basename } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const [executablePath, workbench = "", ...files] = process.argv.slice(2);
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
const page = await browser.newPage();
page.setDefaultTimeout(300_000);
await page.goto(pathToFileURL(workbench).href);

/**
 * The clock is read in the page, so that Playwright's own delays do not count.
 * @param {string} button
 * @param {string} log the name of the one in which the output appears
 */
async function time(button, log) {
  const seconds = await page.getByRole("button", { name: button, exact: true }).evaluate(async (element) => {
    const status = /** @type {Element} */ (document.querySelector('[aria-label="Status"]'));
    const start = performance.now();
    await new Promise((resolve) => {
      const look = () => /^(Halted|Ended)/.test(status.textContent ?? "") && resolve(null);
      new MutationObserver(look).observe(status, { childList: true, characterData: true, subtree: true });
      /** @type {HTMLElement} */ (element).click();
    });
    return (performance.now() - start) / 1000;
  });
  return {
    seconds,
    output: await page.getByRole("log", { name: log }).filter({ hasText: "]" }).textContent(),
  };
}

for (const file of files) {
  await page.locator("input[type=file]").setInputFiles(file);
  await page.getByRole("tab", { name: basename(file) }).waitFor();
  await page.locator('[aria-label="Status"][aria-busy="false"]').waitFor();
  const live = await time("Go live", "Program terminal");
  await page.getByRole("button", { name: "Leave live" }).click();
  console.log(JSON.stringify({ live, debugger: await time("Run", "Output") }));
}
await browser.close();
