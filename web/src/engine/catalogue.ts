// The machines and their examples. It needs no engine, so the page can show them at once.
import type { MachineName, Settings } from "./api";

export interface Example {
  /** Its first file's path under examples/. */
  id: string;
  title: string;
  machine: MachineName;
  files: { name: string; contents: string }[];
  /** Something for it to read; empty if it reads nothing. */
  input: string;
  /** Whether it reads to the end of its input, and so should not wait for more. */
  inputEnds?: boolean;
  settings?: Settings;
}

export interface MachineInfo {
  name: MachineName;
  title: string;
  /** What its programs are written in. */
  language: string;
  /** Of a new source file. */
  extension: string;
  /** The first is the one to show a newcomer. */
  examples: Example[];
}

const texts = import.meta.glob<string>(
  "../../../examples/{ramm,dvm,uvc,alvis,modula,lilith}/*.{asm,ram,alv,alvis,mod,MOD,def}",
  { query: "?raw", import: "default", eager: true },
);

function exampleFile(path: string) {
  const contents = texts[`../../../examples/${path}`];
  if (contents === undefined) throw new Error(`examples/${path} is missing`);
  return { name: path.slice(path.indexOf("/") + 1), contents };
}

type Row = [path: string, title: string, input?: string, ...morePaths: string[]];

const READ_TO_THE_END = /Words|Backwards|Calculator|totals|copy/;

function machine(name: MachineName, title: string, language: string, extension: string, rows: Row[]) {
  const examples = rows.map(([id, title, input = "", ...more]): Example => {
    const inputEnds = READ_TO_THE_END.test(id);
    return { id, title, machine: name, input, inputEnds, files: [id, ...more].map(exampleFile) };
  });
  return { name, title, language, extension, examples };
}

export const machines: readonly MachineInfo[] = [
  machine("ramm", "RAMM", "RAMM assembly", ".asm", [
    ["ramm/sum.asm", "Sum of numbers", "250\n75\n-30\n1200\n0\n"],
    ["ramm/gcd.asm", "Greatest common divisor", "1071\n462\n"],
    ["ramm/factorial.asm", "Factorial", "7\n"],
    ["ramm/primes.asm", "Primes", "30\n"],
    ["ramm/reverse.asm", "Reverse a list", "1\n2\n3\n0\n"],
    ["ramm/double.ram", "Double, in machine code", "21\n"],
  ]),
  machine("dvm", "DVM", "DVM assembly", ".asm", [
    ["dvm/add.asm", "Add", "3 4\n"],
    ["dvm/subtract.asm", "Subtract", "10 3\n"],
    ["dvm/multiply.asm", "Multiply", "5 6\n"],
    ["dvm/divide.asm", "Divide", "17 5\n"],
    ["dvm/maximum.asm", "Maximum", "3 4\n"],
    ["dvm/minimum.asm", "Minimum", "3 4\n"],
    ["dvm/avm.asm", "AVM: a sum in memory"],
    ["dvm/bvm.asm", "BVM: greatest common divisor", "1071 462\n"],
    ["dvm/cvm.asm", "CVM: suspend and resume"],
  ]),
  machine("lilith", "Lilith", "Modula-2", ".mod", [
    ["modula/Hello.mod", "Hello"],
    ["lilith/Rings.MOD", "Rings on the screen"],
    ["modula/Queens.mod", "Queens", "6\n"],
    ["modula/Words.mod", "Count words", "to be or not to be\n"],
    ["modula/Roots.mod", "Roots of functions"],
    ["modula/Buffer.mod", "Producer and consumer"],
    ["modula/Backwards.mod", "Lines backwards", "one\ntwo\nthree\n"],
    ["modula/Calculator.mod", "Calculator", "3 4 + 5 * =\n", "modula/Stacks.def", "modula/Stacks.mod"],
  ]),
  machine("alvis", "Alvis", "Alvis", ".alv", [
    ["alvis/buffer.alv", "A queue of two places"],
    ["alvis/greeting.alv", "Who speaks first?"],
    ["alvis/philosophers.alv", "Philosophers with a deadlock"],
    ["alvis/philosophers-ordered.alv", "Philosophers without one"],
    ["alvis/mutex.alv", "A lock that fails"],
    ["alvis/traffic-light.alv", "Traffic light"],
    ["alvis/totals.alv", "Running totals", "1\n2\n3\n"],
    ["alvis/pipeline.alvis", "Pipeline, in XML"],
  ]),
  machine("uvc", "UVC", "UVC assembly", ".asm", [
    ["uvc/hello.asm", "Hello"],
    ["uvc/fibonacci.asm", "Fibonacci", "1000\n"],
    ["uvc/gcd.asm", "Greatest common divisor", "1071\n462\n"],
    ["uvc/copy.asm", "Copy the input", "Kept for a hundred years.\n"],
  ]),
];

export function machineNamed(name: string): MachineInfo | undefined {
  return machines.find((each) => each.name === name);
}
