"""Runs WebAssembly text on the UVC and on wabt's interpreter, which is the judge."""
import re
import subprocess

from support import ROOT, vitrine

TYPES = {"i": "i32", "I": "i64", "f": "f32", "F": "f64"}

# Vitrine's words for a trap, by the start of the interpreter's.
TRAPS = {
    "integer overflow": "integer overflow",
    "invalid conversion to integer": "invalid conversion to integer",
    "out of bounds memory access": "out-of-bounds memory access",
    "integer divide by zero": "integer division by zero",
    "unreachable executed": "unreachable code was reached",
    "undefined table index": "indirect call",
    "uninitialized table element": "indirect call",
    "indirect call signature mismatch": "indirect call",
}

# A case reports values through $i32, $i64, $f32 and $f64. WebAssembly leaves a NaN's bits open.
IMPORTS = """
(import "uvc" "send_number" (func $send (param i32 i64 i32)))
(import "uvc" "receive_number" (func $receive (result i64)))
(func $i64 (param i64) (call $send (i32.const 0) (local.get 0) (i32.const 64)))
(func $i32 (param i32) (call $i64 (i64.extend_i32_u (local.get 0))))
(func $f32 (param f32)
  (call $i32 (select (i32.reinterpret_f32 (local.get 0)) (i32.const -1)
                     (f32.eq (local.get 0) (local.get 0)))))
(func $f64 (param f64)
  (call $i64 (select (i64.reinterpret_f64 (local.get 0)) (i64.const -1)
                     (f64.eq (local.get 0) (local.get 0)))))
"""


def instructions():
    """The rows of the instruction table that have a fixed type: (name, immediate, operands, result)."""
    rows = re.findall(r'"([\w.]+)", (\w+), "(\w*):(\w?)"', (ROOT / "src/uvc/wasm/opcodes.h").read_text())
    return [(name, immediate, [TYPES[letter] for letter in operands], TYPES.get(result))
            for name, immediate, operands, result in rows]


def assemble(folder, text, *options):
    """The path of the binary module."""
    (folder / "module.wat").write_text(text)
    subprocess.run(["wat2wasm", *options, "module.wat", "-o", "module.wasm"], cwd=folder, check=True)
    return folder / "module.wasm"


def run_on(engine, *arguments, **options):
    """`vitrine run`, with a check that the engine did all of the work itself."""
    result = vitrine("run", "--engine", engine, "--stats", *arguments, status=None, **options)
    result.stderr, found, statistics = result.stderr.rpartition(b"engine: ")
    assert found and statistics.split()[0].decode() == engine, statistics
    return result


def judge(wasm):
    """For each export in turn, the values that it reports and its trap, if any."""
    output = subprocess.run(["wasm-interp", "--dummy-import-func", "--run-all-exports", wasm],
                            capture_output=True, text=True, check=True, timeout=300).stdout
    values = []
    for line in output.splitlines():
        if line.startswith("called host"):
            values += map(int, re.findall(r"send_number\(i32:0, i64:(\d+)", line))
            continue
        _, failed, cause = line.partition("error: ")
        yield values, next(TRAPS[start] for start in TRAPS if cause.startswith(start)) if failed else None
        values = []


def compare_cases(folder, engine, declarations, cases):
    """Each case is a function's body. The judge runs them all in one instance and the UVC each in a fresh
    one, so none may depend on what another leaves. Returns the judge's results."""
    functions = "".join(f'(func $case{i} (export "case{i}") {body})\n' for i, body in enumerate(cases))
    choices = "".join(f"(if (i64.eq (local.get 0) (i64.const {i + 1})) (then (call $case{i})))\n"
                      for i in range(len(cases)))
    start = f'(func (export "_start") (local i64) (local.set 0 (call $receive)) {choices})'
    wasm = assemble(folder, f"(module {IMPORTS} {declarations} {functions} {start})")
    module = folder / "module.uvc"
    vitrine("build", wasm, "-o", module)
    verdicts = list(judge(wasm))[:len(cases)]
    assert len(verdicts) == len(cases)
    for number, (body, (values, trap)) in enumerate(zip(cases, verdicts), 1):
        assert values or trap, f"the case checks nothing: {body[:300]}"
        result = run_on(engine, module, stdin=b"%d\n" % number)
        reported = [int(line.split()[1]) for line in result.stdout.splitlines()]
        assert reported == values, body[:300]
        assert result.returncode == (1 if trap else 0), body[:300]
        assert result.stderr.startswith(f"trap: {trap}".encode()) if trap else not result.stderr, body[:300]
    return verdicts
