// The page's first script. It unpacks the parts that tools/build.js has compressed into the page, and links the
// bundle's chunks, which are AMD modules, as each is first asked for.

/** @typedef {(...dependencies: any[]) => unknown} Factory */

{
  /** @param {string} base64 */
  const bytesOf = (base64) => {
    const { fromBase64 } = /** @type {{fromBase64?: (text: string) => Uint8Array}} */ (Uint8Array);
    if (fromBase64) return fromBase64(base64);
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    return bytes;
  };

  /** No Blob is made, since each costs a wait for the browser's own process. @param {string} name */
  const unpackPart = async (name) => {
    if (document.readyState === "loading")
      await new Promise((resolve) => addEventListener("DOMContentLoaded", resolve));
    const part = /** @type {HTMLTemplateElement | null} */ (document.getElementById(`part:${name}`));
    const packed = new ReadableStream({
      start(stream) {
        stream.enqueue(bytesOf(part?.content.textContent ?? ""));
        stream.close();
      },
    });
    return new Response(packed.pipeThrough(new DecompressionStream("gzip")));
  };

  /** @type {Map<string, Promise<unknown>>} */
  const modules = new Map();
  /** @type {Map<string, {needs: string[], factory: Factory}>} */
  const definitions = new Map();

  /** The page's policy allows each part by its hash. @param {string} name */
  const runPart = async (name) => {
    const script = document.createElement("script");
    script.text = await (await unpackPart(`${name}.js`)).text();
    document.head.append(script);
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
