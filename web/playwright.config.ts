// The tests take the page from VITRINE_PAGE, the command from VITRINE and the browser from CHROMIUM.
import { defineConfig } from "@playwright/test";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

const built = (name: string) => fileURLToPath(new URL(`../build/${name}`, import.meta.url));
const onPath = (name: string) =>
  (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);

process.env.VITRINE ??= built("vitrine");
process.env.VITRINE_PAGE ??= built("workbench.html");
process.env.VITRINE_ENGINE ??= built("engine.wasm");

export default defineConfig({
  testDir: "tests",
  outputDir: built("web-results"),
  reporter: [["dot"], ["junit", { outputFile: built("web.xml") }]],
  fullyParallel: true,
  workers: 1,
  timeout: 60_000,
  expect: { timeout: 15_000 },
  use: {
    viewport: { width: 1280, height: 800 },
    launchOptions: {
      executablePath: process.env.CHROMIUM ?? onPath("chromium") ?? onPath("chromium-browser"),
      args: ["--disable-gpu", "--disable-quic"],
      // Without a UTF-8 locale, Chromium takes a file with an accent in its name to be empty.
      env: { ...process.env, LC_ALL: "C.UTF-8" },
    },
  },
});
