// Unpacks the large parts that lie inert in the page. tools/loader.js does the work.

declare const unpackPart: (name: string) => Promise<Response>;

const textOf = async (name: string) => (await unpackPart(name)).text();

function once<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => (made ??= make());
}

// All workers share these two.
export const workerUrl = once(async () =>
  URL.createObjectURL(new Blob([await textOf("worker.js")], { type: "text/javascript" })),
);
export const engineModule = once(async () =>
  WebAssembly.compile(await (await unpackPart("engine.wasm")).arrayBuffer()),
);

/** The licences of all that the page bundles, as plain text. */
export const licences = () => textOf("licences.txt");
