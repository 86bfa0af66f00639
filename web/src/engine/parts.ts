// Unpacks the large parts that lie inert in the page. tools/loader.js does the work.

declare const unpackPart: (name: string) => Promise<Blob>;

let engine: Promise<{ module: WebAssembly.Module; workerUrl: string }> | undefined;

async function unpackEngine() {
  const [wasm, worker] = await Promise.all([unpackPart("engine.wasm"), unpackPart("worker.js")]);
  return {
    module: await WebAssembly.compile(await wasm.arrayBuffer()),
    workerUrl: URL.createObjectURL(worker),
  };
}

/** All workers share them. */
export function engineParts() {
  return (engine ??= unpackEngine());
}

/** The licences of all that the page bundles, as plain text. */
export async function licences(): Promise<string> {
  return (await unpackPart("licences.txt")).text();
}
