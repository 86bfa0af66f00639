// Gathers the licences of what the page bundles.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** Where a package has no file for its licence, its own description names it. @param {string} folder */
function noticeOf(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const file = readdirSync(folder).find((each) => /^(licen[cs]e|copying)/i.test(each));
  const named = `Under the ${license} licence${author ? `, by ${author.name ?? author}` : ""}.`;
  return { title: `${name} ${version}`, text: file ? readFileSync(join(folder, file), "utf8") : named };
}

/**
 * @param {string[]} modules the paths of all that was bundled
 * @param {string[]} others in pairs: a title, and the path of a licence
 */
export function gatherLicences(modules, others) {
  const folders = modules.map((path) => /^\0?(.*\/node_modules\/(@[^/]+\/)?[^/]+)\//.exec(path)?.[1] ?? "");
  const notices = [...new Set(folders.filter(Boolean))].sort().map(noticeOf);
  if (folders.some((folder) => folder.endsWith("@viz-js/viz")))
    notices.push({
      title: "Graphviz and Expat, within Viz.js",
      text: "Graphviz is under the Eclipse Public License; its source is at graphviz.org.\nExpat is under the MIT licence; its source is at libexpat.github.io.",
    });
  for (let i = 0; i + 1 < others.length; i += 2)
    notices.push({ title: String(others[i]), text: readFileSync(String(others[i + 1]), "utf8") });
  return notices.map(({ title, text }) => `==== ${title} ====\n\n${text.trim()}\n`).join("\n");
}
