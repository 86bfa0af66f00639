// Runs the model checker in a worker of its own, and keeps its findings for as long as the model stays the same.
import { Signal } from "../../app/signal";
import { reason } from "../../app/words";
import type { SourceFile } from "../../engine/api";
import type { Workbench } from "../part";
import type { Findings, Progress, Report } from "./types";

export interface Options {
  /** 0 is no limit. */
  maxStates: number;
  maxSeconds: number;
  maxMemory: number;
  stopAtFirst: boolean;
  invariants: string[];
  servers: string[];
}

export const USUAL: Options = {
  maxStates: 0,
  maxSeconds: 60,
  maxMemory: 512 << 20,
  stopAtFirst: false,
  invariants: [],
  servers: [],
};

export type Result = Findings & { report: Report };

export type Check =
  | { phase: "none" }
  | { phase: "searching" | "cancelled"; progress: Progress }
  | { phase: "refused"; message: string }
  | { phase: "done"; result: Result };

export class Checker {
  readonly check = new Signal<Check>({ phase: "none" });
  options = USUAL;
  private model: SourceFile | undefined;
  private search: AbortController | undefined;

  constructor(private readonly bench: Workbench) {
    bench.program.watch(({ files }) => {
      if (files[0] === this.model) return;
      this.model = files[0];
      this.search?.abort();
      this.check.set({ phase: "none" });
    });
  }

  /** Starts one unless this model has had its check. */
  ensure(): void {
    if (this.check.value.phase === "none" && this.bench.build.value?.ok) void this.start();
  }

  async start(): Promise<void> {
    const { signal } = this.replaceSearch();
    const tell = (check: Check) => signal.aborted || this.check.set(check);
    const onProgress = (progress: Progress) => tell({ phase: "searching", progress });
    onProgress({ states: 0, transitions: 0, memory: 0 });
    try {
      const request = { model: this.model, ...this.options };
      const findings = await this.bench.engine.job<Findings, Progress>("alvis_check", request, {
        signal,
        onProgress,
      });
      tell({ phase: "done", result: { ...findings, report: JSON.parse(findings.json) } });
    } catch (error) {
      tell({ phase: "refused", message: reason(error) });
    }
  }

  cancel(): void {
    const { value } = this.check;
    this.search?.abort();
    if (value.phase === "searching") this.check.set({ ...value, phase: "cancelled" });
  }

  /** No states are kept, so the search is made again. */
  async graphFile(asDot: boolean): Promise<string> {
    const request = { model: this.model, ...this.options, stopAtFirst: false, asDot };
    return (await this.bench.engine.job<{ text: string }>("alvis_graph_file", request)).text;
  }

  private replaceSearch(): AbortController {
    this.search?.abort();
    return (this.search = new AbortController());
  }
}
