// The worker's entry: answers the page's requests in the order in which they come.
import { EngineError } from "./api";
import { Core } from "./core";
import type { FromWorker, Method, ToWorker } from "./messages";
import { Runner } from "./runner";

const send = (message: FromWorker) => postMessage(message);

/** A message to oneself queues behind the page's, without the least delay that a timer has. */
function listen(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

async function open(module: WebAssembly.Module) {
  const core = await Core.create(module);
  return { core, runner: new Runner(core, (state) => send({ kind: "state", state }), listen) };
}

let engine: ReturnType<typeof open>;

async function answer(id: number, method: Method, args: unknown[]): Promise<void> {
  const { core, runner } = await engine;
  try {
    const value: unknown =
      method === "call"
        ? core.call(args[0] as string, args[1] as object, (value) => send({ kind: "progress", id, value }))
        : await Reflect.apply(runner[method], runner, args);
    send({ kind: "reply", id, value });
  } catch (error) {
    if (!(error instanceof EngineError)) throw error;
    send({ kind: "refusal", id, message: error.message });
  }
}

addEventListener("message", ({ data }: MessageEvent<ToWorker>) => {
  if ("module" in data) engine = open(data.module);
  else void answer(data.id, data.method, data.args);
});

addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  const reason: unknown = event.reason;
  send({ kind: "crash", message: reason instanceof Error ? reason.message : String(reason) });
});
