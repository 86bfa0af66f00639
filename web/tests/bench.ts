// What the tests share: the page as its user meets it. Any test fails if the page throws or makes a request.
import AxeBuilder from "@axe-core/playwright";
import { type Locator, type Page, test as base, expect } from "@playwright/test";
import { readFile } from "node:fs/promises";
import { fileURLToPath, pathToFileURL } from "node:url";

export { expect };

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
export const PAGE_URL = pathToFileURL(process.env.VITRINE_PAGE ?? `${ROOT}build/workbench.html`).href;
export const VITRINE = process.env.VITRINE ?? `${ROOT}build/vitrine`;

/** Names and contents. */
export type Files = Record<string, string | Buffer>;

export class Bench {
  readonly editor: Locator;
  readonly input: Locator;
  readonly output: Locator;
  readonly status: Locator;
  readonly steps: Locator;
  readonly registers: Locator;
  readonly messages: Locator;
  readonly dialog: Locator;

  constructor(readonly page: Page) {
    this.editor = page.getByRole("textbox", { name: "Program source" });
    this.input = page.getByRole("textbox", { name: "Input", exact: true });
    this.output = page.getByRole("log", { name: "Output" });
    this.status = page.getByRole("status", { name: "Status", exact: true });
    this.steps = page.locator(".standing .steps");
    this.registers = page.getByRole("region", { name: "Registers", exact: true });
    this.messages = page.getByRole("region", { name: "Messages" }).locator(".message");
    this.dialog = page.getByRole("dialog").last();
  }

  async visit(url = PAGE_URL): Promise<this> {
    await this.page.goto(url);
    await this.ready();
    return this;
  }

  /** Waits until the program that is shown has been built. */
  async ready(): Promise<void> {
    await expect(this.status).toHaveAttribute("aria-busy", "false");
  }

  button(name: string): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  press(name: string): Promise<void> {
    return this.button(name).last().click();
  }

  async select(name: string, label: string): Promise<void> {
    await this.page.getByRole("combobox", { name, exact: true }).selectOption({ label });
  }

  /** Takes their titles, such as "RAMM" and "Primes". */
  async choose(machine: string, example?: string): Promise<void> {
    await this.select("Machine", machine);
    if (example) await this.select("Example", example);
    await this.ready();
  }

  /** Replaces the text in the editor. */
  async write(source: string): Promise<void> {
    await this.editor.press("ControlOrMeta+A");
    await this.page.keyboard.insertText(source);
  }

  async panel(name: string): Promise<Locator> {
    await this.page.getByRole("tab", { name, exact: true }).click();
    return this.page.getByRole("tabpanel", { name, exact: true });
  }

  async open(files: Files): Promise<void> {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), this.press("Open")]);
    const entries = Object.entries(files);
    await chooser.setFiles(
      entries.map(([name, data]) => ({ name, mimeType: "", buffer: Buffer.from(data) })),
    );
  }

  async drop(files: Files): Promise<void> {
    const entries = Object.entries(files).map(
      ([name, data]) => [name, Buffer.from(data).toString("base64")] as const,
    );
    await this.editor.evaluate((target, all) => {
      const dataTransfer = new DataTransfer();
      for (const [name, data] of all) {
        dataTransfer.items.add(new File([Uint8Array.from(atob(data), (each) => each.charCodeAt(0))], name));
      }
      target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }, entries);
  }

  /** Presses the buttons in turn, and gives the file that the last one saves. */
  async saved(...buttons: string[]): Promise<{ name: string; contents: Buffer }> {
    const coming = this.page.waitForEvent("download");
    for (const name of buttons) await this.press(name);
    const download = await coming;
    return { name: download.suggestedFilename(), contents: await readFile(await download.path()) };
  }

  /** Checks the page as it is with all of axe-core's rules, and its colours in the other theme too. */
  async expectAccessible(): Promise<void> {
    for (const colorScheme of ["dark", "light"] as const) {
      await this.page.emulateMedia({ colorScheme });
      await expect(this.page.locator("html")).toHaveAttribute("data-theme", colorScheme);
      const axe = new AxeBuilder({ page: this.page }).setLegacyMode();
      const { violations } = await (colorScheme === "dark" ? axe.withRules("color-contrast") : axe).analyze();
      const found = violations.flatMap(({ id, nodes }) =>
        nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`),
      );
      expect(found, colorScheme).toEqual([]);
    }
  }
}

export const test = base.extend<{ bench: Bench; watch: void }>({
  watch: [
    async ({ context }, use) => {
      const faults: string[] = [];
      context.on("weberror", (error) => faults.push(String(error.error().stack)));
      context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
      context.on(
        "request",
        (request) => /^(file|blob|data):/.test(request.url()) || faults.push(request.url()),
      );
      await use();
      expect(faults).toEqual([]);
    },
    { auto: true },
  ],
  bench: async ({ page }, use) => use(await new Bench(page).visit()),
});
