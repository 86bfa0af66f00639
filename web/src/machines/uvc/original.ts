// What needs no decoding: a text is shown as it is, and a program can be opened on its machine.
import { button, type Child, h, scroller } from "../../app/dom";
import { attempt } from "../../app/messages";
import { count } from "../../app/words";
import { machineNamed } from "../../engine/catalogue";
import type { Workbench } from "../part";
import type { Showing, Subject } from "./calls";

const MOST_READ = 2 ** 21; // bytes
const MOST_SHOWN = 20_000; // characters

function textView(text: string): Child {
  const box = scroller("The file's text", h("pre", { class: "path" }, text.slice(0, MOST_SHOWN)));
  box.classList.add("tagged");
  const part = text.length > MOST_SHOWN ? `The first ${count(MOST_SHOWN, "character")}` : "The text";
  return [h("p", { class: "muted" }, `${part} of the file itself, read with no module:`), box];
}

export async function asItIs(
  bench: Workbench,
  { file: opened, row }: Subject,
  showing: Showing,
): Promise<Child> {
  const { file } = opened;
  const { decoder } = row ?? showing;
  // An emulator's module has its machine's name.
  let machine = machineNamed(decoder ?? "");
  if (decoder && !machine) return null;
  let text: string | undefined;
  if (file.size > 0 && file.size <= MOST_READ) {
    const contents = new Uint8Array(await file.arrayBuffer());
    const found = await bench.engine.recognise({ name: file.name, contents });
    // Any column of numbers could be a program, so the file's name must agree.
    const guess = machineNamed(found.machine ?? "");
    if (guess && file.name.toLowerCase().endsWith(guess.extension)) machine ??= guess;
    text = found.text;
  }
  if (!machine && !text) return null;
  const open = () => attempt(() => bench.open([{ path: file.name, file }]));
  return [
    machine && h("div", { class: "row" }, button(`Open as ${machine.title} program`, open)),
    text && textView(text),
  ];
}
