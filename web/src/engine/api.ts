// What the page can ask of the machines. They are the project's C (src/web), and run in a worker.
//
// A promise that fails does so with an EngineError, whose message is a sentence for the user.

export type MachineName = "ramm" | "dvm" | "lilith" | "alvis" | "uvc";

/** Text is passed on as UTF-8. Bytes are passed on as they are, and may be text in any encoding. */
export interface SourceFile {
  name: string;
  contents: string | Uint8Array;
}

/** A machine's own options of `vitrine run`, such as `{ stage: "avm" }`. A flag is `true`. */
export type Settings = Record<string, string | true>;

export interface Project {
  /** If absent, the files tell. */
  machine?: MachineName;
  /** Source, or one file of object code, a snapshot or a disk. With none, the machine is just switched on. */
  files: SourceFile[];
  /** What the others may import or name, such as Modula-2 modules. They are built only if they are needed. */
  library?: SourceFile[];
  settings?: Settings;
}

export class EngineError extends Error {
  constructor(
    message: string,
    /** After "crashed" and "stopped" the worker is a new one, in which no program is started. */
    readonly kind: "refused" | "crashed" | "stopped" = "refused",
  ) {
    super(message);
  }
}

// ---- Files and building ----

export interface Vocabulary {
  /** Instructions, or a language's reserved words. */
  keywords: string[];
  /** An assembler's directives, or a language's standard names. */
  builtins: string[];
}

export interface Recognition {
  /** Absent if no machine claims the file; `reason` then says what it seems to be. */
  machine?: MachineName;
  reason?: string;
  /** The file as an editor should show it, however it was saved. Absent if it is binary. */
  text?: string;
}

export interface Diagnostic {
  severity: "error" | "warning" | "note";
  file: string;
  /** From 1; both are 0 for the file as a whole. Columns and lengths count characters. */
  line: number;
  column: number;
  length: number;
  message: string;
}

export interface Build {
  ok: boolean;
  machine?: MachineName;
  /** A failed build has at least one error. */
  diagnostics: Diagnostic[];
  /** The same, as the command prints them. */
  report: string;
  /** Empty if the machine makes none. */
  listing: string;
  /** What `vitrine build` writes. Empty after a failure. */
  object: Uint8Array;
}

// ---- Running ----

export interface Address {
  space: number;
  offset: number;
}

export interface Line {
  file: string;
  line: number;
}

export type Breakpoint = (Line | { address: Address }) & {
  /** An expression of the debugger's, such as `N == 3`. */
  condition?: string;
};

/** Where a breakpoint came to lie: a line without code passes it on to the next that has some. */
export interface PlacedBreakpoint {
  ok: boolean;
  line?: number;
  address?: Address;
  reason?: string;
}

export interface StartOptions {
  /** What the program reads first. */
  input?: string | Uint8Array;
  /** Whether the input ends there. Otherwise a program that wants more has the status "waiting". */
  inputEnds?: boolean;
  /** Runs on to the first line of the user's own files, past any loader or operating system. */
  atFirstLine?: boolean;
}

export type Status =
  | "paused" // at the start, after a step, or by request
  | "running"
  | "breakpoint"
  | "waiting" // for input; `provideInput` lets the move go on
  | "halted"
  | "fault" // an error of the program's
  | "limit";

export interface Cell {
  /** Of a register, or the address as the machine writes it. `write` takes it. */
  name: string;
  /** The source's name for it. */
  label?: string;
  /** As people read it on this machine. */
  text: string;
  /** Absent if it is unset or too wide. */
  number?: number;
}

export interface MemoryCell extends Cell {
  address: Address;
}

export interface Instruction {
  address: Address;
  /** The address as the machine writes it. */
  name: string;
  text: string;
  label?: string;
  line?: Line;
}

export interface Frame {
  description: string;
  line?: Line;
}

export interface Variable {
  name: string;
  value: string;
  scope: "argument" | "local" | "global";
}

export interface Region {
  name: string;
  start: Address;
  /** In cells. */
  size: number;
}

export interface State {
  machine: MachineName;
  status: Status;
  /** Why it has stopped, its prompt while it waits, or that it is in an endless loop. May be empty. */
  message: string;
  exitStatus?: number;
  steps: number;
  /** The steps up to here have been run; `seek` reaches any of them. */
  furthest: number;
  /** The next instruction, or the one that ended the run. */
  next: Instruction;
  /** The innermost line in the user's own files. */
  line?: Line;
  registers: Cell[];
  /** The end of the output as of this step, so it shrinks when stepping back. */
  output: string;
  /** The bytes before that, which are left out. */
  outputOmitted: number;
  /** Whole lines about the program's conduct, such as the use of an unset cell. */
  warnings: string;
  /** The bytes of input that the program has taken. */
  inputTaken: number;
}

export type Stride = "instruction" | "line" | "over" | "out";

// ---- Marking ----

export interface CaseResult {
  name: string;
  passed: boolean;
  /** As in the JSON of `vitrine test`: "passed", "wrong-output", "step-limit" and so on. */
  verdict: string;
  reason: string;
  points: number;
  mostPoints: number;
  steps: number;
  input: string;
  expected: string;
  /** Only of a case that failed. */
  output: string;
}

export interface Marks {
  /** As in the JSON of `vitrine test`: "passed", "failed", "not-built", "no-cases", "bad-cases", "skipped". */
  outcome: string;
  /** Mistakes in the program or in the cases. */
  diagnostics: Diagnostic[];
  cases: CaseResult[];
  points: number;
  mostPoints: number;
  /** As `vitrine test` prints it. */
  report: string;
}

// ---- Calls of one machine's own (src/web/call.h) ----

export interface JobOptions<Progress = unknown> {
  signal?: AbortSignal;
  /** Gets whatever the C passes to vt_send_progress. */
  onProgress?: (progress: Progress) => void;
}

export interface Engine {
  // None of these disturbs the program that is started.
  vocabulary(machine: MachineName): Promise<Vocabulary>;
  recognise(file: SourceFile): Promise<Recognition>;
  build(project: Project): Promise<Build>;
  disassembleProgram(project: Project): Promise<string>;
  /** Marks the first file against a file of cases, or else against the cases in its comments. */
  test(project: Project, cases?: SourceFile, options?: JobOptions): Promise<Marks>;

  /** Builds the project and, if that succeeds, puts it in place of the last one, before its first step. */
  start(project: Project, options?: StartOptions): Promise<Build>;
  /** Drops the program. */
  stop(): Promise<void>;

  /** The last state that was told, or null while no program is started. */
  readonly state: State | null;
  /** Tells of every change, and up to 30 times a second during a run. Returns a function that unsubscribes. */
  onState(listener: (state: State | null) => void): () => void;
  /** The worker crashed or hung, and has been replaced. */
  onFailure(listener: (message: string) => void): () => void;
  /** Tells the state again, after a call of a machine's own has changed it. */
  refresh(): Promise<State>;

  // A move takes the place of any that is under way, and resolves once the machine stands still or waits.
  run(): Promise<State>;
  runBack(): Promise<State>;
  step(stride?: Stride): Promise<State>;
  stepBack(stride?: Stride): Promise<State>;
  seek(step: number): Promise<State>;
  pause(): Promise<State>;
  /** Steps a second for `run`, at once and from now on; Infinity, the default, is full speed. */
  setSpeed(stepsPerSecond: number, stride?: "instruction" | "line"): Promise<void>;

  /** Replaces them all, for this program and those started later. The answer is empty if none is started. */
  setBreakpoints(breakpoints: Breakpoint[]): Promise<PlacedBreakpoint[]>;
  /** Adds a line to the input, or with null ends it. A move that waited goes on. */
  provideInput(line: string | null): Promise<void>;

  /** The parts of memory that are worth showing. */
  regions(): Promise<Region[]>;
  /** From an address, or from a name or an expression. Stops short at the end of memory. */
  memory(from: Address | string, count: number): Promise<MemoryCell[]>;
  instructions(from: Address | string, count: number): Promise<Instruction[]>;
  /** The innermost comes first. */
  frames(): Promise<Frame[]>;
  /** With no frame, of the innermost that is the user's own. */
  variables(frame?: number): Promise<Variable[]>;
  /** Sets a register, cell or variable to an expression. The steps after the present are forgotten. */
  write(name: string, value: string): Promise<State>;
  /** Carries out a line of `vitrine debug`, and gives its answer. */
  command(line: string): Promise<string>;
  /** The file that `vitrine run --save` writes. To resume one, `start` it. */
  snapshot(): Promise<Uint8Array>;

  /** Calls `VT_WEB_CALL(name)` in the started program's worker, which it must not hold for long. */
  call<Reply>(name: string, request?: object): Promise<Reply>;
  /** The same in a worker of its own, for as long as it takes; the signal ends it. */
  job<Reply, Progress = unknown>(
    name: string,
    request?: object,
    options?: JobOptions<Progress>,
  ): Promise<Reply>;
  /** Ends the worker, whatever it is doing. The next request starts another. */
  terminate(): void;
}
