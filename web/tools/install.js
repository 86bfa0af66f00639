// Installs the packages of package-lock.json, unless they are there already:   node install.js NPM
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));

/** @param {string} path */
const readJson = (path) => JSON.parse(readFileSync(join(root, path), "utf8"));

/** The optional ones are for other systems. */
const isInstalled = Object.entries(readJson("package-lock.json").packages).every(([folder, wanted]) => {
  const path = join(folder, "package.json");
  if (!folder || wanted.optional) return true;
  return existsSync(join(root, path)) && readJson(path).version === wanted.version;
});

if (!isInstalled)
  execFileSync(process.argv[2] ?? "npm", ["ci", "--ignore-scripts", "--include=dev", "--loglevel=error"], {
    cwd: root,
    stdio: "inherit",
  });
