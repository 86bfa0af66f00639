// Makes the workbench one HTML file:   node build.js --wasm ENGINE -o PAGE [TITLE LICENCE]...
//
// What src/main.ts imports is in the page as it is. The engine, its worker and whatever is imported with
// import() are compressed, and lie inert until loader.js is asked for them.
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { gzipSync } from "node:zlib";
import { build, transformWithEsbuild } from "vite";
import { gatherLicences } from "./licences.js";

/** @import { Rollup } from "vite" */

const root = fileURLToPath(new URL("..", import.meta.url));
const ENTRY_TAG = /<script type="module" src="\/src\/main\.ts"><\/script>/;

/**
 * @param {Record<string, string>} input
 * @param {Rollup.OutputOptions} output
 */
async function bundle(input, output) {
  const result = await build({
    root,
    configFile: false,
    publicDir: false,
    logLevel: "warn",
    build: {
      write: false,
      target: "es2022",
      cssCodeSplit: false,
      modulePreload: false,
      assetsInlineLimit: Infinity,
      chunkSizeWarningLimit: Infinity,
      reportCompressedSize: false,
      rollupOptions: {
        input,
        output: { entryFileNames: "[name].js", chunkFileNames: "[name].js", ...output },
      },
    },
  });
  return /** @type {Rollup.RollupOutput} */ (result).output;
}

/**
 * Chromium reads a template's text a little sooner than a script's.
 * @param {string} name
 * @param {string | Uint8Array} contents
 */
function inertPart(name, contents) {
  const packed = gzipSync(contents, { level: 9 }).toString("base64");
  return `<template id="part:${name}">${packed}</template>`;
}

/** HTML would take these for the end of the script, or the start of a comment. @param {string} code */
const safeInHtml = (code) => code.replace(/<(?=\/script|!--)/gi, "\\x3C").trim();

/** It allows the page's own scripts, and no request. @param {string[]} scripts */
function policy(scripts) {
  const hashes = scripts.map((code) => `'sha256-${createHash("sha256").update(code).digest("base64")}'`);
  return [
    "default-src 'none'",
    `script-src ${hashes.join(" ")} 'wasm-unsafe-eval'`,
    "worker-src blob:",
    "style-src 'unsafe-inline'",
    "img-src data: blob:",
    "media-src blob:",
    "font-src data:",
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
}

const { values, positionals } = parseArgs({
  options: { wasm: { type: "string" }, output: { type: "string", short: "o" } },
  allowPositionals: true,
});
if (!values.wasm || !values.output) throw new Error("expected --wasm ENGINE -o PAGE");

const [page, worker, loader] = await Promise.all([
  bundle({ page: join(root, "src/main.ts") }, { format: "amd", amd: { autoId: true }, exports: "named" }),
  bundle({ worker: join(root, "src/engine/worker.ts") }, { format: "iife" }),
  transformWithEsbuild(readFileSync(join(root, "tools/loader.js"), "utf8"), "loader.js", { minify: true }),
]);
const chunks = [...page, ...worker].filter((each) => each.type === "chunk");
const styles = page.flatMap((each) => (each.type === "asset" ? String(each.source) : []));
const modules = chunks.flatMap((chunk) => chunk.moduleIds);
const [entry, ...lazy] = chunks.sort((a, b) => Number(b.name === "page") - Number(a.name === "page"));

const scripts = [loader.code, entry?.code ?? ""].map(safeInHtml);
const ownScripts = [...readFileSync(join(root, "index.html"), "utf8").matchAll(/<script>(.*?)<\/script>/gs)];
const allowed = policy([
  ...scripts,
  ...lazy.map((chunk) => chunk.code),
  ...ownScripts.map((match) => match[1] ?? ""),
]);
// The scripts come first, so that the page takes input while the browser is still reading the parts.
const body = [
  ...scripts.map((code) => `<script>${code}</script>`),
  inertPart("engine.wasm", readFileSync(values.wasm)),
  inertPart("licences.txt", gatherLicences(modules, positionals)),
  ...lazy.map((chunk) => inertPart(chunk.fileName, chunk.code)),
];

// Replacements are functions, since a `$` in a string would be taken for a pattern.
const html = readFileSync(join(root, "index.html"), "utf8")
  .replace(ENTRY_TAG, "")
  .replace(
    /<meta charset[^>]*>/,
    (tag) => `${tag}<meta http-equiv="Content-Security-Policy" content="${allowed}">`,
  )
  .replace("</head>", (tag) => `<style>${styles.join("")}</style>${tag}`)
  .replace(/<\/body>(?=\s*<\/html>)/, (tag) => body.join("\n") + tag);
writeFileSync(values.output, html);
