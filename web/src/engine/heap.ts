// Reads and writes a Wasm module's memory, which is replaced whenever it grows.

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
export const encoder = new TextEncoder();

export class Heap {
  memory = new WebAssembly.Memory({ initial: 0 });

  /** Wasm passes addresses and sizes with a sign. The view lasts until the next call into the module. */
  bytes(address: number, size?: number): Uint8Array {
    return new Uint8Array(this.memory.buffer, address >>> 0, size === undefined ? undefined : size >>> 0);
  }

  text(address: number, size = this.bytes(address).indexOf(0)): string {
    return decoder.decode(this.bytes(address, size));
  }

  put(address: number, bytes: Uint8Array): void {
    this.bytes(address, bytes.length).set(bytes);
  }
}
