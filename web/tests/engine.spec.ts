// Holds the Wasm engine, run here in Node.js, to the results of the command.
import { expect, test } from "@playwright/test";
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import type { Build, Marks, MemoryCell, Recognition, StartOptions, State, Variable } from "../src/engine/api";
import { Core } from "../src/engine/core";
import { Runner } from "../src/engine/runner";

const examples = fileURLToPath(new URL("../../examples", import.meta.url));
const module = new WebAssembly.Module(readFileSync(String(process.env.VITRINE_ENGINE)));
const fileAt = (path: string) => ({ name: basename(path), contents: new Uint8Array(readFileSync(path)) });
const example = (path: string) => fileAt(join(examples, path));

function vitrine(folder: string, args: string[], input = "") {
  const result = spawnSync(String(process.env.VITRINE), args, { cwd: folder, input, encoding: "utf8" });
  expect(result.status, String(result.error)).not.toBeNull(); // it need not have read its input
  return result;
}

/** A folder of the test's own, with those files in it. */
function scratch(files: Record<string, string | Uint8Array> = {}): string {
  const folder = test.info().outputPath();
  mkdirSync(folder, { recursive: true });
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(folder, name), contents);
  return folder;
}

async function open(file?: { name: string; contents: string | Uint8Array }, options?: StartOptions) {
  const core = await Core.create(module);
  const listeners = new Set<(state: State) => void>();
  const runner = new Runner(core, (state) => state && listeners.forEach((each) => each(state)), setImmediate);
  const told = (isWanted: (state: State) => boolean) =>
    new Promise<State>((resolve) => listeners.add((state) => isWanted(state) && resolve(state)));
  if (file) expect((await runner.start({ files: [file] }, options)).report).toBe("");
  return { core, runner, told };
}

for (const kind of ["ramm", "dvm", "modula", "alvis", "uvc"]) {
  const folder = join(examples, kind);
  const library = readdirSync(folder).map((name) => fileAt(join(folder, name)));
  const programs = library.filter(({ name }) => !/\.dat$|^Stacks\./.test(name));

  test(`the examples in ${kind} run and are marked as by the command`, async () => {
    const { core, runner } = await open();
    const input = "6\n4\n0\n";
    for (const file of programs) {
      const project = { files: [file], library };
      await runner.start(project, { input, inputEnds: true });
      const state = await runner.run();
      const run = vitrine(folder, ["run", file.name], input);
      expect([state.output, state.exitStatus], file.name).toEqual([run.stdout, run.status]);
      const marks = core.call<Marks>("test", { project });
      if (marks.cases.length) expect(marks.report).toBe(vitrine(folder, ["test", file.name]).stdout);
    }
  });
}

test("object code and listings are the command's", async () => {
  const { core } = await open();
  const folder = scratch();
  for (const path of ["ramm/gcd.asm", "dvm/add.asm", "uvc/hello.asm", "alvis/pipeline.alvis"]) {
    const file = example(path);
    scratch({ [file.name]: file.contents });
    expect(vitrine(folder, ["build", file.name, "-o", "code"]).status).toBe(0);
    const build = core.call<Build>("build", { project: { files: [file] } });
    expect(Buffer.from(build.object).equals(readFileSync(join(folder, "code"))), path).toBe(true);
    if (build.listing) expect(build.listing).toBe(vitrine(folder, ["build", file.name, "--listing"]).stdout);
  }
});

test("a mistake has its line, column and length, in XML too", async () => {
  const { core } = await open();
  const mistakes = (name: string, contents: string) =>
    core.call<Build>("build", { project: { files: [{ name, contents }] } }).diagnostics;
  expect(mistakes("a: b.mod", "MODULE b;\nBEGIN (* é *) totl := 1\nEND b.\n")).toContainEqual(
    expect.objectContaining({ severity: "error", file: "a: b.mod", line: 2, column: 15, length: 4 }),
  );
  const model = readFileSync(join(examples, "alvis/pipeline.alvis"), "utf8").replace("A model", "Ä model");
  for (const broken of [model.replace("n + 1", "n &lt; nowhere"), model.replace("n + 1", "n < 1")]) {
    const { stderr } = vitrine(scratch({ "m.alvis": broken }), ["build", "m.alvis", "-o", "m.code"]);
    const [first] = mistakes("m.alvis", broken);
    expect(stderr).toContain(`m.alvis:${first?.line}:${first?.column}: error: ${first?.message}`);
  }
});

test("a file is known by its contents, however it was saved", async () => {
  const { core } = await open();
  const text = readFileSync(join(examples, "dvm/add.asm"), "utf8");
  const contents = new Uint8Array(Buffer.from("\ufeff" + text.replaceAll("\n", "\r\n"), "utf16le"));
  expect(core.call<Recognition>("recognise", { name: "x.txt", contents })).toEqual({ machine: "dvm", text });
  const { machine, reason } = core.call<Recognition>("recognise", { name: "x.pdf", contents: "%PDF-1.4\n" });
  expect([machine, reason]).toEqual([undefined, expect.stringContaining("PDF")]);
});

test("a run waits for input, and goes on when it comes", async () => {
  const { runner, told } = await open(example("ramm/sum.asm"), { input: "40" });
  expect((await runner.run()).status).toBe("waiting");
  const ended = told((state) => state.status === "halted");
  runner.provideInput("2 0");
  expect((await ended).output).toBe("42\n");
});

test("going back takes back output and memory, and a change starts a new course", async () => {
  const { core, runner } = await open(example("ramm/sum.asm"), { input: "40 2 0" });
  const sum = () => core.call<{ items: MemoryCell[] }>("memory", { from: "SUM", count: 1 }).items[0]?.number;
  const { steps } = await runner.run();
  await runner.stepBack();
  expect(await runner.stepBack()).toMatchObject({ status: "paused", output: "", furthest: steps });
  expect(sum()).toBe(42);
  runner.write("SUM", "0099");
  expect((await runner.run()).output).toBe("99\n");
  await runner.seek(0);
  expect(sum()).toBeUndefined();
});

test("breakpoints hold in both directions, at any speed, and on the first instruction", async () => {
  const { runner } = await open(example("ramm/sum.asm"), { input: "40 2 0" });
  const placed = runner.setBreakpoints([
    { file: "sum.asm", line: 1 },
    { file: "sum.asm", line: 5, condition: "X == 2" },
    { file: "sum.asm", line: 900 },
  ]);
  expect(placed).toMatchObject([{ ok: true, line: 2 }, { ok: true, line: 5 }, { ok: false }]);
  expect(await runner.run()).toMatchObject({ status: "breakpoint", steps: 0 });
  runner.setSpeed(500);
  const hit = await runner.run();
  expect(hit).toMatchObject({ status: "breakpoint", line: { line: 5 }, inputTaken: 4 });
  expect((await runner.run()).status).toBe("halted");
  expect((await runner.runBack()).steps).toBe(hit.steps);
});

test("an endless loop is told of, keeps its output bounded, and can be paused", async () => {
  const contents = "N     DEC 1234\nGO    PRI N\n      UNJ GO\n      END GO\n";
  const { runner, told } = await open({ name: "loop.asm", contents });
  const run = runner.run();
  const running = await told((state) => state.outputOmitted > 3 << 20);
  expect(running).toMatchObject({ status: "running", message: expect.stringContaining("loop") });
  const paused = runner.pause();
  expect(await run).toEqual(paused);
  expect(paused.output.length).toBeLessThan(1 << 20);
  expect(await runner.seek(4)).toMatchObject({ output: "1234\n1234\n", outputOmitted: 0 });
});

test("Modula-2 is stepped by lines, with its variables", async () => {
  const contents = "MODULE M;\nVAR n: CARDINAL;\nBEGIN\n  n := 7;\n  n := n DIV (n - 7)\nEND M.\n";
  const { core, runner } = await open({ name: "M.mod", contents }, { atFirstLine: true });
  const n = () => core.call<{ items: Variable[] }>("variables").items;
  expect((await runner.step("line")).line).toEqual({ file: "M.mod", line: 5 });
  expect(n()).toEqual([{ name: "n", scope: "global", value: "7" }]);
  expect(await runner.run()).toMatchObject({ status: "fault", message: expect.stringContaining("zero") });
  await runner.stepBack("line");
  runner.write("n", "8");
  expect(await runner.run()).toMatchObject({ status: "halted", exitStatus: 0 });
  expect(runner.command("print nothing")).toContain("nothing");
});

test("snapshots pass between the page and the command", async () => {
  for (const path of ["ramm/gcd.asm", "uvc/gcd.asm", "alvis/buffer.alv", "modula/Hello.mod"]) {
    const input = "1071\n462\n";
    const { core, runner } = await open(example(path), { input, inputEnds: true });
    await runner.step();
    const folder = scratch({ page: core.call<{ file: Uint8Array }>("snapshot").file });
    const { output } = await runner.run();
    expect(vitrine(folder, ["run", "page"], input).stdout, path).toBe(output);
    vitrine(folder, ["run", join(examples, path), "--max-steps", "1", "--save", basename(path) + "1"], input);
    await runner.start({ files: [fileAt(join(folder, basename(path) + "1"))] }, { input, inputEnds: true });
    expect((await runner.run()).output, path).toBe(output);
  }
});

test("a DVM that the page has suspended goes on in the command", async () => {
  const { core, runner } = await open(example("dvm/cvm.asm"));
  await runner.run();
  const folder = scratch({ page: core.call<{ file: Uint8Array }>("snapshot").file });
  vitrine(folder, ["run", join(examples, "dvm/cvm.asm"), "--save", "command"]);
  expect(readFileSync(join(folder, "page"))).toEqual(readFileSync(join(folder, "command")));
});

test("the UVC's long numbers are BigInt's", async () => {
  const [factor, a, b] = [3n ** 200n, 2n ** 521n - 1n, 2n ** 127n - 1n];
  const { runner } = await open(example("uvc/gcd.asm"), { input: `${factor * a}\n${factor * b}\n` });
  expect((await runner.run()).output).toBe(`1\t${factor}\n`);
});
