// Times the loading of a page beside a blank one, for bench/web.py:   node load-time.js CHROMIUM PAGE BLANK
//
// Each load has a new browser profile and tab, and the two take turns. It prints a line of JSON for each round,
// with the milliseconds from the start of navigation.
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const ROUNDS = 15;
const MARKS = ["ready-for-input", "editor-ready", "machine-started"];
const [executablePath, workbench = "", blank = ""] = process.argv.slice(2);
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });

/**
 * @param {string} path
 * @param {string[]} marks names that the page gives to performance.mark
 * @returns {Promise<number[]>} the time of the load event's end, and of each mark
 */
async function load(path, marks) {
  const page = await browser.newPage();
  await page.goto(pathToFileURL(path).href);
  const times = await page.waitForFunction((names) => {
    const found = names.map((name) => performance.getEntriesByName(name)[0]?.startTime);
    const all = [performance.getEntriesByType("navigation")[0]?.duration, ...found];
    return all.every(Boolean) && all;
  }, marks);
  const result = /** @type {number[]} */ (await times.jsonValue());
  await page.close();
  return result;
}

for (let round = 0; round < ROUNDS; round++) {
  const [peer] = await load(blank, []);
  const [loaded = 0, typing = 0, editor, machine] = await load(workbench, MARKS);
  console.log(JSON.stringify({ blank: peer, input: Math.max(loaded, typing), editor, machine }));
}
await browser.close();
