// How a machine adds to the page: its panels, its highlighting, and the files that it opens and saves.
//
// machines/NAME/index.ts exports a Part as its default, and is found by that path. Make elements with app/dom.ts,
// take colours from styles/tokens.css and classes from styles/base.css, and import any further CSS from the part.
import type { StreamParser } from "@codemirror/language";
import type { Watched } from "../app/signal";
import type {
  Build,
  Engine,
  Line,
  MachineName,
  Project,
  Settings,
  SourceFile,
  StartOptions,
  State,
  Vocabulary,
} from "../engine/api";

export interface Part {
  /** Called once, when the machine is first chosen. The page's signals go on telling of other machines. */
  attach(bench: Workbench): Attachment;
  /** Takes the place of the highlighting in editor/languages.ts, unless it gives undefined. */
  highlight?(file: { name: string; text: string }, words: Vocabulary): StreamParser<unknown> | undefined;
  /**
   * Is offered whatever is opened or dropped, whichever machine is chosen, and before any of it is read. On true,
   * the page turns to this machine and passes the files to `Attachment.open`.
   */
  claims?(files: readonly OpenedFile[]): boolean | Promise<boolean>;
}

export interface Attachment {
  /** Tabs beside the editor, before the page's own. The first is shown first. */
  panels: Panel[];
  /** Those of the page's own that this machine has no use for, or shows better. */
  without?: ("Registers" | "Memory" | "Variables" | "Instructions")[];
  /** Goes at the end of the row of Run and Step, such as a choice of stage. */
  tools?: HTMLElement;
  /** More choices under Export. */
  saves?: SaveChoice[];
  /** Gets what the part has claimed. If it throws, the page shows the message. */
  open?(files: readonly OpenedFile[]): Promise<void>;
  /** Changes what is built and started for a program, such as by adding a disk. */
  prepare?(launch: Launch, use: "start" | "test"): Launch;
  /** What the started machine has yet to read, if that is more than the rest of the Input box. */
  unread?(): Promise<string>;
  /** Another machine has been chosen: stop any sound, timer or job. */
  leave?(): void;
}

export interface Panel {
  /** The tab's name. */
  title: string;
  /** Is put in a box with padding that scrolls, and whose height is fixed on a wide screen. */
  element: HTMLElement;
  /** Whether the machine's panels should get more of the page's width than the editor. */
  wide?: boolean;
  /**
   * Called when the panel comes into view and, while it is in view, after each change of `state` or `build`.
   * Calls never overlap: changes that come during one lead to one more. If it throws, the page shows the message.
   */
  refresh?(): void | Promise<void>;
}

export interface OpenedFile {
  /** With the folders that it was found in, as in "bag/data/a.png". */
  path: string;
  file: File;
}

export interface SaveChoice {
  label: string;
  /** Stands beside its button. */
  about?: string;
  /** If it throws, the page shows the message. */
  make(): Promise<SourceFile>;
}

export interface Launch {
  project: Project;
  options: StartOptions;
}

/** One piece of the user's work. It is never changed, only replaced. */
export interface Program {
  readonly id: string;
  readonly machine: MachineName;
  readonly title: string;
  /** The first is the main one. Source is a string; object code and snapshots are bytes. */
  readonly files: readonly SourceFile[];
  readonly input: string;
  /** Whether a program that has read all the input finds its end, or waits for more to be typed. */
  readonly inputEnds: boolean;
  /** A file of cases; if empty, those in the source's comments count. */
  readonly cases: string;
  readonly breakpoints: readonly Line[];
  readonly settings: Settings;
}

export type NewProgram = Pick<Program, "machine" | "files"> & Partial<Omit<Program, "id">>;

/** Stands in for the engine behind Run, Pause, Step, Step back and Reset. What it lacks is disabled. */
export interface Driver {
  running: Watched<boolean>;
  /** Shown beside the buttons. */
  status: Watched<string>;
  run?(): unknown;
  pause?(): unknown;
  step?(): unknown;
  stepBack?(): unknown;
  reset?(): unknown;
}

export interface Workbench {
  /** Moves and writes may be asked of it directly; the page follows its state. */
  readonly engine: Engine;
  /** Replaced at every keystroke. */
  readonly program: Watched<Program>;
  /** Of the program as it was when typing last paused; null until there is one. */
  readonly build: Watched<Build | null>;
  /** A program that builds is started at once, and waits before its first step. Null while there is none. */
  readonly state: Watched<State | null>;
  /** Counts the starts, so that a panel can tell a new run from a move. */
  readonly starts: number;
  readonly hasMoved: boolean;
  /** The steps a second that the user has chosen; Infinity for full speed. */
  readonly speed: Watched<number>;

  /** What would now be built and started. */
  launch(use?: "start" | "test"): Launch;
  /** These do what the buttons do, and so start the program again if it has been edited. They never fail. */
  run(): Promise<void>;
  pause(): Promise<void>;
  step(): Promise<void>;
  stepBack(): Promise<void>;
  reset(): Promise<void>;
  /** A snapshot. If it is opened again in this browser, it gets the input that it had still to read. */
  snapshot(): Promise<Uint8Array>;
  /** Gives the buttons to a driver, until null is passed or another program is shown. */
  drive(driver: Driver | null): void;

  /** Changes the program that is shown. */
  edit(change: Partial<Pick<Program, "files" | "input" | "settings" | "breakpoints">>): void;
  /** Adds a program to the user's and shows it. The one before is kept. Resolves once it is built and started. */
  add(program: NewProgram): Promise<void>;
  /** Asks the user for files or a folder, which go to the receiver, or else to `open`. */
  chooseFiles(options?: { folder?: boolean; receiver?(files: OpenedFile[]): Promise<void> }): void;
  /** Goes on as if the files had been dropped. */
  open(files: OpenedFile[]): Promise<void>;
  download(file: SourceFile): void;

  showPanel(title: string): void;
  /** Brings a line of source into view and puts the cursor there. */
  showLine(line: Line): void;
  /** Marks lines as current in place of the state's, such as one for each agent, until null is passed. */
  markLines(lines: readonly Line[] | null): void;
  /** A message that is seen and spoken. An error stays until it is dismissed. */
  notify(message: string, kind?: "note" | "error"): void;
  /** A message for screen readers alone. */
  announce(message: string): void;
}
