// Makes programs of the files that the user opens. If any of them is refused, nothing is changed.
import type { Engine, MachineName, SourceFile } from "../engine/api";
import { machines } from "../engine/catalogue";
import type { NewProgram, OpenedFile, Program } from "../machines/part";
import { notify } from "./messages";
import { MOST_FILES, infoOf, newProgram, projectOf, takesSeveralFiles } from "./program";
import { recallUnread } from "./unread";
import { count, size } from "./words";
import type { Work } from "./work";

const MOST_BYTES = 16 * 2 ** 20;
const MOST_TEXT = 2 * 2 ** 20;

const ROLES = { cases: /cases.*\.txt$|\.cases$/i, input: /\.(dat|in)$|(input|data).*\.txt$/i };
const NAMING = "To open it as input, end its name in .dat; as cases, in .cases";
type Role = keyof typeof ROLES;

type Reading = { role: "program"; machine: MachineName; file: SourceFile } | { role: Role; text: string };

function refuse(name: string, cause: string): never {
  throw new Error(`“${name}” was not opened: ${cause.replace(/\.$/, "")}. Your work is unchanged.`);
}

/** Source may be too faulty to be recognised, and still deserve an editor. */
function machineByName(name: string, chosen: MachineName): MachineName | undefined {
  const extension = name.toLowerCase().replace(/\.def$/, ".mod");
  return [infoOf(chosen), ...machines].find((machine) => extension.endsWith(machine.extension))?.name;
}

/** Faulty source can be mended in the editor, but damaged code or memory cannot. */
async function checkBinary(program: Program, engine: Engine): Promise<void> {
  const [file] = program.files;
  if (!file || typeof file.contents === "string") return;
  const { ok, diagnostics } = await engine.build(projectOf(program));
  if (!ok) refuse(file.name, `it is damaged, or is no program or snapshot (${diagnostics[0]?.message})`);
}

async function read(file: File, engine: Engine, chosen: MachineName): Promise<Reading> {
  const { name } = file;
  const tooLarge = (most: number) =>
    refuse(name, `at ${size(file.size)} it is too large; the limit is ${size(most)}`);
  if (file.size > MOST_BYTES) tooLarge(MOST_BYTES);
  if (file.size === 0) refuse(name, "it is empty");
  const bytes = new Uint8Array(await file.arrayBuffer().catch(() => refuse(name, "it cannot be read")));
  const { text, ...found } = await engine.recognise({ name, contents: bytes });
  if (text !== undefined) {
    if (text.length > MOST_TEXT) tooLarge(MOST_TEXT);
    const role = (["cases", "input"] as const).find((each) => ROLES[each].test(name));
    if (role) return { role, text };
  }
  const machine = found.machine ?? (text === undefined ? undefined : machineByName(name, chosen));
  if (!machine) {
    const hint = text === undefined ? "" : `. ${NAMING}`;
    refuse(name, `it is not source, object code or a snapshot for any of the five machines${hint}`);
  }
  return { role: "program", machine, file: { name, contents: text ?? bytes } };
}

function isLibraryModule({ contents }: SourceFile): boolean {
  return typeof contents !== "string" || /^\s*(DEFINITION|IMPLEMENTATION)\s+MODULE\b/m.test(contents);
}

/** Sources for a machine that links make one program; any others make one each. */
function group(found: { machine: MachineName; file: SourceFile }[]) {
  const machine = found[0]?.machine;
  const files = found.map((each) => each.file);
  const together =
    found.every((each) => each.machine === machine) &&
    files.some((file) => typeof file.contents === "string") &&
    new Set(files.map((file) => file.name)).size === files.length;
  if (!machine || !takesSeveralFiles(machine) || !together) {
    return found.map((each) => ({ machine: each.machine, files: [each.file] }));
  }
  return [{ machine, files: files.sort((a, b) => Number(isLibraryModule(a)) - Number(isLibraryModule(b))) }];
}

function unreadInput({ files: [file] }: NewProgram) {
  return file?.contents instanceof Uint8Array ? recallUnread(file.contents) : undefined;
}

function supply(work: Work, data: Partial<Record<Role, string>>): void {
  const { id, input, cases } = work.program.value;
  work.edit(data);
  const undo = () => {
    work.showKept(id);
    if (work.program.value.id === id) work.edit({ input, cases });
  };
  notify(`Replaced the program's ${Object.keys(data).join(" and ")}.`, "note", {
    label: "Undo",
    action: undo,
  });
}

export async function openPrograms(opened: readonly OpenedFile[], work: Work, engine: Engine): Promise<void> {
  if (opened.length > MOST_FILES) {
    throw new Error(
      `${count(opened.length, "file")} are too many to open at once; the limit is ${MOST_FILES}.`,
    );
  }
  const readings: Reading[] = [];
  for (const { file } of opened) readings.push(await read(file, engine, work.program.value.machine));
  const data: Partial<Record<Role, string>> = {};
  for (const reading of readings) if (reading.role !== "program") data[reading.role] = reading.text;
  const groups = group(readings.filter((reading) => reading.role === "program"));
  const [first, ...others] = groups.map((each) => newProgram({ ...each, ...unreadInput(each), ...data }));
  if (!first) return supply(work, data);
  for (const program of [first, ...others]) await checkBinary(program, engine);
  for (const other of others) work.keep(other);
  work.add(first);
  if (others.length > 0) notify(`Opened ${count(groups.length, "program")}. They are all under My programs.`);
}
