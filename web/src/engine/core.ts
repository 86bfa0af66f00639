// Holds the Wasm module, and makes the calls of src/web/call.h.
import { archiveImports } from "../machines/uvc/host";
import { EngineError } from "./api";
import { bigintImports } from "./bigint";
import { encoder, Heap } from "./heap";
import { xmlImports } from "./xml";

const [NUMBER, FLAG, STRING, BYTES, OBJECT, LIST] = [0, 1, 2, 3, 4, 5]; // as in call.c; any other closes
const WASI_NOT_SUPPORTED = 52;

type Container = Record<string, unknown> | unknown[];

interface Exports {
  memory: WebAssembly.Memory;
  _initialize(): void;
  begin_call(): number;
  end_call(): void;
  [call: `call_${string}`]: ((error: number) => number) | undefined;
}

export class Core {
  private readonly heap = new Heap();
  private exports!: Exports;
  private request: object = {};
  private open: Container[] = [];
  private onProgress?: (progress: unknown) => void;

  static async create(module: WebAssembly.Module): Promise<Core> {
    const core = new Core();
    const instance = await WebAssembly.instantiate(module, {
      page: core.pageImports(),
      archive: archiveImports(core.heap, () => core.request),
      bigint: bigintImports(core.heap),
      xml: xmlImports(core.heap),
      // The C library names some of the system's functions, and gets none.
      wasi_snapshot_preview1: new Proxy({}, { get: () => () => WASI_NOT_SUPPORTED }),
    });
    core.exports = instance.exports as unknown as Exports;
    core.heap.memory = core.exports.memory;
    core.exports._initialize();
    return core;
  }

  /** Anything but an EngineError that this throws has left the module unfit for use. */
  call<Reply>(name: string, request: object = {}, onProgress?: (progress: unknown) => void): Reply {
    const run = this.exports[`call_${name}`];
    if (!run) throw new EngineError(`the engine has no call '${name}'`);
    this.request = request;
    this.onProgress = onProgress;
    this.open = [{}];
    const error = this.exports.begin_call();
    const status = run(error);
    this.exports.end_call();
    this.request = {};
    if (status) throw new EngineError(this.heap.text(error));
    return this.open[0] as Reply;
  }

  private lookUp(path: number): unknown {
    let value: unknown = this.request;
    for (const key of this.heap.text(path).split("."))
      value = typeof value === "object" ? (value as Record<string, unknown> | null)?.[key] : undefined;
    return value ?? undefined;
  }

  private bytesAt(path: number): Uint8Array {
    const value = this.lookUp(path);
    if (value instanceof Uint8Array) return value;
    return encoder.encode(typeof value === "string" ? value : "");
  }

  private put(kind: number, key: number, number: number, bytes: number): void {
    const container = this.open.at(-1) ?? {};
    let value: unknown;
    if (kind === NUMBER) value = number;
    else if (kind === FLAG) value = number !== 0;
    else if (kind === STRING) value = this.heap.text(bytes, number);
    else if (kind === BYTES) value = this.heap.bytes(bytes, number).slice();
    else if (kind === OBJECT || kind === LIST) this.open.push((value = kind === LIST ? [] : {}));
    else return void this.open.pop();
    if (Array.isArray(container)) container.push(value);
    else container[this.heap.text(key)] = value;
  }

  private pageImports() {
    return {
      has: (path: number) => this.lookUp(path) !== undefined,
      number: (path: number) => {
        const value = this.lookUp(path);
        return typeof value === "number" || typeof value === "boolean" ? Number(value) : NaN;
      },
      count: (path: number) => {
        const value = this.lookUp(path);
        return Array.isArray(value) ? value.length : 0;
      },
      size: (path: number) => this.bytesAt(path).length,
      copy: (path: number, address: number) => this.heap.put(address, this.bytesAt(path)),
      put: this.put.bind(this),
      progress: () => {
        this.onProgress?.(this.open[0]);
        this.open = [{}];
      },
      milliseconds: () => performance.now(),
      exhausted: () => {
        throw new RangeError("out of memory");
      },
    };
  }
}
