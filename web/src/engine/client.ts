// The page's side of the engine. Its worker starts at the first request, and again after it has ended.
import type { Breakpoint, Engine, EngineError, JobOptions, State } from "./api";
import { Connection } from "./connection";
import type { Method } from "./messages";

const PATIENCE_SECONDS = 30;

async function job<Reply, Progress>(name: string, request?: object, options: JobOptions<Progress> = {}) {
  const connection = new Connection();
  const close = () => connection.close();
  if (options.signal?.aborted) close();
  options.signal?.addEventListener("abort", close);
  try {
    return await connection.ask<Reply>("call", [name, request], (progress) =>
      options.onProgress?.(progress as Progress),
    );
  } finally {
    options.signal?.removeEventListener("abort", close);
    close();
  }
}

function subscribe<Listener>(listeners: Set<Listener>, listener: Listener): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

export function createEngine(): Engine {
  const stateListeners = new Set<(state: State | null) => void>();
  const failureListeners = new Set<(message: string) => void>();
  let connection: Connection | undefined;
  let state: State | null = null;
  // These outlast a worker.
  let breakpoints: Breakpoint[] = [];
  let speed: unknown[] = [Infinity];

  function onState(next: State | null) {
    state = next;
    for (const listener of stateListeners) listener(state);
  }

  function onEnd(cause: EngineError) {
    connection = undefined;
    if (state) onState(null);
    if (cause.kind === "crashed") for (const listener of failureListeners) listener(cause.message);
  }

  function connect(): Connection {
    const made = new Connection({ onState, onEnd, patience: PATIENCE_SECONDS });
    // Should these fail, so does the request that follows them.
    void Promise.allSettled([made.ask("setBreakpoints", [breakpoints]), made.ask("setSpeed", speed)]);
    return made;
  }

  const ask = <Reply>(method: Method, ...args: unknown[]) =>
    (connection ??= connect()).ask<Reply>(method, args);
  const call = <Reply>(name: string, request?: object) => ask<Reply>("call", name, request);
  const list = async <Item>(name: string, request?: object) =>
    (await call<{ items: Item[] }>(name, request)).items;

  return {
    vocabulary: (machine) => call("vocabulary", { machine }),
    recognise: (file) => call("recognise", file),
    build: (project) => call("build", { project }),
    disassembleProgram: async (project) =>
      (await call<{ text: string }>("disassemble_program", { project })).text,
    test: (project, cases, options) => job("test", { project, cases }, options),

    start: (project, options) => ask("start", project, options),
    stop: async () => connection && ask("stop"),
    get state() {
      return state;
    },
    onState: (listener) => subscribe(stateListeners, listener),
    onFailure: (listener) => subscribe(failureListeners, listener),
    refresh: () => ask("publish"),

    run: () => ask("run"),
    runBack: () => ask("runBack"),
    step: (stride) => ask("step", stride),
    stepBack: (stride) => ask("stepBack", stride),
    seek: (step) => ask("seek", step),
    pause: () => ask("pause"),
    async setSpeed(...args) {
      speed = args;
      if (connection) await ask("setSpeed", ...args);
    },
    async setBreakpoints(all) {
      breakpoints = all;
      return connection ? ask("setBreakpoints", all) : [];
    },
    provideInput: (line) => ask("provideInput", line),

    regions: () => list("regions"),
    memory: (from, count) => list("memory", { from, count }),
    instructions: (from, count) => list("instructions", { from, count }),
    frames: () => list("frames"),
    variables: (frame) => list("variables", { frame }),
    write: (name, value) => ask("write", name, value),
    command: (line) => ask("command", line),
    snapshot: async () => (await call<{ file: Uint8Array }>("snapshot")).file,

    call,
    job,
    terminate: () => connection?.close(),
  };
}
