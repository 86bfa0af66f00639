// One worker, from its start to its end, and the requests that it has yet to answer.
import { EngineError, type State } from "./api";
import type { FromWorker, Method, ToWorker } from "./messages";
import { engineModule, workerUrl } from "./parts";

interface Pending {
  resolve(value: unknown): void;
  reject(error: EngineError): void;
  onProgress?(progress: unknown): void;
}

export interface ConnectionOptions {
  onState?(state: State | null): void;
  onEnd?(cause: EngineError): void;
  /** The seconds for which a worker may owe an answer and say nothing. */
  patience?: number;
}

export class Connection {
  private readonly worker: Promise<Worker | undefined>;
  private readonly pending = new Map<number, Pending>();
  private readonly watchdog?: ReturnType<typeof setInterval>;
  private lastId = 0;
  private silentSeconds = 0;
  private end?: EngineError;

  constructor(private readonly options: ConnectionOptions = {}) {
    this.worker = this.startWorker().catch((error: unknown) => {
      this.crash(`The machines could not be started in this browser (${String(error)}).`);
      return undefined;
    });
    // Ticks are counted, and not the clock, so that a computer that has slept does not look hung.
    if (options.patience) this.watchdog = setInterval(() => this.watch(), 1000);
  }

  ask<Reply>(method: Method, args: unknown[], onProgress?: Pending["onProgress"]): Promise<Reply> {
    if (this.end) return Promise.reject(this.end);
    const id = ++this.lastId;
    return new Promise((resolve, reject) => {
      this.pending.set(id, { resolve, reject, onProgress });
      this.worker
        .then((worker) => worker?.postMessage({ id, method, args } satisfies ToWorker))
        .catch((error: unknown) => this.hear({ kind: "refusal", id, message: String(error) }));
    });
  }

  close(cause = new EngineError("The work was stopped.", "stopped")): void {
    if (this.end) return;
    this.end = cause;
    clearInterval(this.watchdog);
    void this.worker.then((worker) => worker?.terminate());
    for (const request of this.pending.values()) request.reject(cause);
    this.pending.clear();
    this.options.onEnd?.(cause);
  }

  private async startWorker(): Promise<Worker> {
    // The worker's thread starts while the engine is being unpacked.
    const worker = new Worker(await workerUrl());
    worker.onmessage = (event: MessageEvent<FromWorker>) => this.hear(event.data);
    worker.onerror = (event) => {
      event.preventDefault();
      this.hear({ kind: "crash", message: event.message });
    };
    worker.postMessage({ module: await engineModule() } satisfies ToWorker);
    return worker;
  }

  private crash(message: string): void {
    this.close(new EngineError(message, "crashed"));
  }

  private watch(): void {
    this.silentSeconds = this.pending.size ? this.silentSeconds + 1 : 0;
    if (this.silentSeconds === this.options.patience)
      this.crash(
        `The machine gave no answer for ${this.silentSeconds} seconds, and was switched off. Your work is unchanged.`,
      );
  }

  private hear(message: FromWorker): void {
    if (this.end) return;
    this.silentSeconds = 0;
    if (message.kind === "state") return this.options.onState?.(message.state);
    if (message.kind === "crash")
      return this.crash(`The machine broke down (${message.message}). Your work is unchanged.`);
    const request = this.pending.get(message.id);
    if (message.kind === "progress") return request?.onProgress?.(message.value);
    this.pending.delete(message.id);
    if (message.kind === "reply") request?.resolve(message.value);
    else request?.reject(new EngineError(message.message));
  }
}
