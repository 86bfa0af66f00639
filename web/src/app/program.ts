// Makes programs, and reads and writes the record in which one is stored or linked (docs/workbench.md).
import type { Line, MachineName, Project, Settings, SourceFile } from "../engine/api";
import { type Example, type MachineInfo, machineNamed } from "../engine/catalogue";
import type { NewProgram, Program } from "../machines/part";

const VERSION = 1;
export const MOST_FILES = 64;

export function newProgram(given: NewProgram): Program {
  const id = [...crypto.getRandomValues(new Uint32Array(2))].map((part) => part.toString(36)).join("");
  const title = given.files[0]?.name ?? infoOf(given.machine).title;
  return { title, input: "", inputEnds: false, cases: "", breakpoints: [], settings: {}, ...given, id };
}

export function programOf({
  machine,
  title,
  files,
  input,
  inputEnds = false,
  settings = {},
}: Example): Program {
  return newProgram({ machine, title, files, input, inputEnds, settings });
}

export function infoOf(machine: MachineName): MachineInfo {
  const info = machineNamed(machine);
  if (!info) throw new Error(`There is no machine called ${machine}.`);
  return info;
}

/** Modula-2 finds its imports among the other files; the UVC's assembler links them all. */
export function projectOf({ machine, files, settings }: Program): Project {
  const built = machine === "lilith" ? 1 : files.length;
  return { machine, settings, files: files.slice(0, built), library: files.slice(built) };
}

export function takesSeveralFiles(machine: MachineName): boolean {
  return machine === "lilith" || machine === "uvc";
}

export function toBase64(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192)
    text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return btoa(text);
}

export function fromBase64(text: string): Uint8Array {
  return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}

export function toRecord({ machine, title, files, input, inputEnds, cases, breakpoints, settings }: Program) {
  const stored = files.map(({ name, contents }) =>
    typeof contents === "string" ? { name, text: contents } : { name, base64: toBase64(contents) },
  );
  return { version: VERSION, machine, title, files: stored, input, inputEnds, cases, breakpoints, settings };
}

/** Whether they differ in nothing but their titles. */
export function sameWork(one: Program, other: Program): boolean {
  const work = (program: Program) => JSON.stringify(toRecord({ ...program, title: "" }));
  return one.machine === other.machine && work(one) === work(other);
}

export class NewerVersion extends Error {}

function damaged(): never {
  throw new Error("The record is damaged.");
}

const fields = (value: unknown) =>
  typeof value === "object" && value !== null ? (value as Record<string, unknown>) : damaged();
const list = (value: unknown): unknown[] => (Array.isArray(value) ? value : damaged());
const text = (value: unknown) => (typeof value === "string" ? value : damaged());

function readFile(value: unknown): SourceFile {
  const file = fields(value);
  return {
    name: text(file.name),
    contents: "base64" in file ? fromBase64(text(file.base64)) : text(file.text),
  };
}

function readLine(value: unknown): Line {
  const { file, line } = fields(value);
  return { file: text(file), line: Number.isInteger(line) && Number(line) > 0 ? Number(line) : damaged() };
}

function readSettings(value: unknown): Settings {
  return Object.fromEntries(
    Object.entries(fields(value)).map(([name, set]) => [name, set === true || text(set)]),
  );
}

/** Trusts nothing in it, and throws if anything is amiss. */
export function fromRecord(value: unknown): Program {
  const record = fields(value);
  if (typeof record.version === "number" && record.version > VERSION) throw new NewerVersion();
  const files = list(record.files).map(readFile);
  const names = new Set(files.map((file) => file.name));
  if (record.version !== VERSION || files.length > MOST_FILES || names.size < files.length) damaged();
  return newProgram({
    machine: (machineNamed(text(record.machine)) ?? damaged()).name,
    title: text(record.title).slice(0, 200),
    files,
    input: text(record.input),
    inputEnds: record.inputEnds === true,
    cases: text(record.cases),
    breakpoints: list(record.breakpoints).map(readLine),
    settings: readSettings(record.settings),
  });
}
