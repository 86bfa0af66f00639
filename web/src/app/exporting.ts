// The dialog that saves what is made of a program: object code, listing, snapshot and output.
import type { MachineName } from "../engine/api";
import type { SaveChoice, Workbench } from "../machines/part";
import { openDialog } from "./dialog";
import { button, h } from "./dom";
import { attempt } from "./messages";

const OBJECT_EXTENSIONS: Record<MachineName, string> = {
  ramm: ".ram",
  dvm: ".dvm",
  lilith: ".obj",
  alvis: ".avm",
  uvc: ".uvc",
};

function commonChoices(bench: Workbench): SaveChoice[] {
  const { engine } = bench;
  const { machine, files, cases } = bench.program.value;
  const stem = files[0]?.name.replace(/\.[^.]*$/, "") ?? machine;
  const choice = (
    label: string,
    about: string,
    name: string,
    make: () => Promise<string | Uint8Array>,
  ): SaveChoice => ({
    label,
    about,
    make: async () => ({ name, contents: await make() }),
  });
  const built = async () => {
    const build = await engine.build(bench.launch().project);
    if (!build.ok) throw new Error("There is no object code while the program has errors.");
    return build.object;
  };
  const { listing } = bench.build.value ?? {};
  const { output } = bench.state.value ?? {};
  return [
    ...files.map(({ name, contents }) => choice(name, "As it is now", name, async () => contents)),
    choice("Object code", "What vitrine build writes", stem + OBJECT_EXTENSIONS[machine], built),
    choice("Snapshot", "The machine as it stands; open it to resume", `${stem}.img`, () => bench.snapshot()),
    ...(listing ? [choice("Listing", "The source beside its code", `${stem}.lst`, async () => listing)] : []),
    ...(output ? [choice("Output", "What the output box shows", `${stem}.out`, async () => output)] : []),
    ...(cases ? [choice("Cases", "For vitrine test", "cases.txt", async () => cases)] : []),
  ];
}

export function showExports(bench: Workbench, own: readonly SaveChoice[]): void {
  const row = (choice: SaveChoice) => {
    const save = () => {
      dialog.close();
      return attempt(async () => bench.download(await choice.make()));
    };
    return h("li", {}, button(choice.label, save), h("span", { class: "muted" }, choice.about));
  };
  const dialog: HTMLDialogElement = openDialog(
    "Export",
    h("ul", { class: "exports" }, [...commonChoices(bench), ...own].map(row)),
  );
}
