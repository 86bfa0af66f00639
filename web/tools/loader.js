// The page's first script. It unpacks the parts that tools/build.js has compressed into the page, and links the
// bundle's chunks, which are AMD modules, as each is first asked for.

/** @typedef {(...dependencies: any[]) => unknown} Factory */

{
  /** @param {string} name */
  const unpackPart = async (name) => {
    if (document.readyState === "loading")
      await new Promise((resolve) => addEventListener("DOMContentLoaded", resolve));
    const text = atob(document.getElementById(`part:${name}`)?.textContent ?? "");
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    const type = name.endsWith(".js") ? "text/javascript" : "";
    return new Blob([await new Response(stream).arrayBuffer()], { type });
  };

  /** @type {Map<string, Promise<unknown>>} */
  const modules = new Map();
  /** @type {Map<string, {needs: string[], factory: Factory}>} */
  const definitions = new Map();

  /** @param {string} name */
  const runPart = async (name) => {
    const script = document.createElement("script");
    script.src = URL.createObjectURL(await unpackPart(`${name}.js`));
    await new Promise((resolve, reject) => {
      script.onload = resolve;
      script.onerror = () => reject(new Error(`the page's part ${name} cannot be loaded`));
      document.head.append(script);
    });
    URL.revokeObjectURL(script.src);
    script.remove();
  };

  /** @param {string} name */
  const link = async (name) => {
    if (!definitions.has(name)) await runPart(name);
    const definition = definitions.get(name);
    if (!definition) throw new Error(`the page's part ${name} is damaged`);
    const exports = {};
    /** @type {Record<string, unknown>} */
    const own = { exports, require, module: { uri: location.href } };
    const needed = await Promise.all(definition.needs.map((need) => own[need] ?? load(need)));
    return definition.factory(...needed) ?? exports;
  };

  /** @type {(path: string) => Promise<unknown>} */
  const load = (path) => {
    const name = path.replace("./", "");
    const module = modules.get(name) ?? link(name);
    modules.set(name, module);
    return module;
  };

  /** @type {(paths: [string], resolve: (module: unknown) => void, reject: (error: unknown) => void) => void} */
  const require = ([path], resolve, reject) => void load(path).then(resolve, reject);

  /** @type {(name: string, needs: string[] | Factory, factory: Factory) => void} */
  const define = (name, needs, factory) => {
    definitions.set(name, typeof needs === "function" ? { needs: [], factory: needs } : { needs, factory });
    if (name === "page") void load(name);
  };

  Object.assign(globalThis, { define, unpackPart });
}
