"""Every WebAssembly instruction gives on the UVC what it gives on wabt's interpreter, traps included."""
import itertools

import pytest

import wasm_generator
from support import ENGINES
from wasm_support import compare_cases, instructions

every_engine = pytest.mark.parametrize("engine", ENGINES)

FLOATS = ["0", "-0", "0.5", "-1.5", "2.5", "-0.99", "0x1p-149", "0x1.fffffep127", "2147483520", "-2147483648",
          "1e19", "-3.14159", "inf", "-inf", "nan"]
EDGES = {
    "i32": [0, 1, 7, 31, 32, 33, 0x80, 0x8000, 0x12345678, 2**31 - 1, -2**31, 1 - 2**31, -7, -1],
    "i64": [0, 1, 7, 32, 63, 64, 2**31, 2**32 - 1, 2**32, 0x123456789ABCDEF0, 2**63 - 1, -2**63, -7, -1],
    "f32": FLOATS,
    "f64": FLOATS + ["0x1p-1074", "0x1.fffffffffffffp1023"],
}
OPERATORS = [row for row in instructions() if row[1] == "NONE"]


def traps(name, operands):
    if ".trunc_f" in name:
        value = float.fromhex(operands[0]) if "x" in operands[0] else float(operands[0])
        bits = int(name[1:3])
        least, end = (-2**(bits - 1), 2**(bits - 1)) if name.endswith("_s") else (0, 2**bits)
        return not least - 1 < value < end
    if name[0] == "i" and name[4:7] in ("div", "rem"):
        return operands[1] == 0 or (name[4:] == "div_s" and operands == (-2**(int(name[1:3]) - 1), -1))
    return False


def constants(kinds, operands):
    return [f"({kind}.const {operand})" for kind, operand in zip(kinds, operands)]


@every_engine
def test_operators_on_variables(tmp_path, engine):
    """The operands come from memory, so that the module stays small and nothing is known beforehand."""
    declarations, cases = "(memory 1)", []
    for name, _, kinds, result in OPERATORS:
        kind, count = kinds[0], len(EDGES[kinds[0]])
        operands = list(itertools.product(EDGES[kind], repeat=len(kinds)))
        safe = "".join("\\00" if traps(name, each) else "\\01" for each in operands)
        table = 1024 + 320 * len(cases)
        declarations += f'(data (i32.const {table}) "{safe}")'
        loads = "".join(f"(call $edge_{kind} (i32.{part}_u (local.get 0) (i32.const {count})))"
                        for part in ("div", "rem")[-len(kinds):])
        declarations += f"""(func $try_{name} (local i32)
            (loop (if (i32.load8_u offset={table} (local.get 0)) (then (call ${result} ({name} {loads}))))
                  (br_if 0 (i32.ne (local.tee 0 (i32.add (local.get 0) (i32.const 1)))
                                   (i32.const {len(operands)})))))"""
        cases.append(f"(call $try_{name})")
    setup = ""
    for base, (kind, edges) in enumerate(EDGES.items()):
        declarations += f"""(func $edge_{kind} (param i32) (result {kind})
            ({kind}.load offset={256 * base} (i32.shl (local.get 0) (i32.const 3))))"""
        setup += "".join(f"({kind}.store (i32.const {256 * base + 8 * i}) ({kind}.const {edge}))"
                         for i, edge in enumerate(edges))
    verdicts = compare_cases(tmp_path, engine, declarations, [setup + "".join(cases)])
    assert verdicts[0][1] is None


@pytest.mark.parametrize("kind", ["i32", "i64"])
def test_integer_operators_on_constants(tmp_path, kind):
    """The translator has shorter code for a constant on either side, and for a result that replaces an
    operand."""
    cases = []
    for name, _, kinds, result in OPERATORS:
        if kinds != [kind, kind]:
            continue
        body = f"(local {kind} {kind})"
        for operands in itertools.product(EDGES[kind], repeat=2):
            if traps(name, operands):
                continue
            a, b = constants(kinds, operands)
            body += f"(local.set 0 {a}) (local.set 1 {b}) (call ${result} ({name} {a} {b}))"
            body += f"(call ${result} ({name} (local.get 0) {b})) (call ${result} ({name} {a} (local.get 1)))"
            if result == kind:
                body += f"(call ${result} (local.tee 1 ({name} (local.get 0) (local.get 1))))"
        cases.append(body)
    compare_cases(tmp_path, "fast", "", cases)


@every_engine
def test_arithmetic_traps(tmp_path, engine):
    cases = []
    for name, _, kinds, result in OPERATORS:
        trapping = [each for each in itertools.product(*map(EDGES.get, kinds)) if traps(name, each)]
        for operands in trapping[:1] + trapping[-3:] if engine == "fast" else trapping[-2:]:
            cases.append(f"(call ${result} ({name} {' '.join(constants(kinds, operands))}))")
    for kind, least in ("i32", -2**31), ("i64", -2**63):
        cases += [f"(local {kind}) (local.set 0 ({kind}.const {divisor}))"
                  f"(drop ({kind}.div_s ({kind}.const {least}) (local.get 0)))" for divisor in (0, -1)]
    assert all(trap for _, trap in compare_cases(tmp_path, engine, "", cases))


def accesses():
    """For each load and store, a statement that uses it at {} and shows the effect, and its size."""
    for name, immediate, kinds, result in instructions():
        if immediate.startswith("ACCESS"):
            if result:
                yield f"(call ${result} ({name} {{}}))", int(immediate[6:]) // 8
            else:
                value = f"({kinds[1]}.const {'-1.25' if name[0] == 'f' else -0x12345679})"
                yield f"(call $reset) ({name} {{}} {value}) (call $show)", int(immediate[6:]) // 8


MEMORY = """(memory 1 3)
(func $reset (i64.store (i32.const 0) (i64.const 0x8192a3b4c5d6e7f8)) (i64.store (i32.const 8) (i64.const 77))
             (i64.store (i32.const 65528) (i64.const 0xf1e2d3c4b5a69788)))
(func $show (call $i64 (i64.load (i32.const 0))) (call $i64 (i64.load (i32.const 8)))
            (call $i64 (i64.load (i32.const 65528))))
"""


@every_engine
def test_memory_at_its_edges(tmp_path, engine):
    inside, outside = "(local i32) (call $reset)", []
    for statement, size in accesses():
        last = 65536 - size
        for offset, address in (0, 0), (2, 1), (0, last), (last, 0), (last - 1, 1):
            inside += statement.format(f"offset={offset} (i32.const {address})")
            inside += statement.format(f"offset={offset} (local.tee 0 (i32.const {address}))")
        beyond = [(0, last + 1), (last + 1, 0), (1, -1), (2**32 - 1, 1), (0, -size)]
        for offset, address in beyond if engine == "fast" else beyond[:1]:
            pointer = f"(local.tee 0 (i32.const {address}))"
            outside.append("(local i32)" + statement.format(f"offset={offset} {pointer}"))
    outside.append("(drop (i32.load (i32.const 65533)))")
    verdicts = compare_cases(tmp_path, engine, MEMORY, [inside] + outside)
    assert [trap is None for _, trap in verdicts] == [True] + [False] * len(outside)


@every_engine
def test_shared_bounds_checks_and_bulk_memory(tmp_path, engine):
    near_end = "(local i32 i32) (call $reset) (local.set 0 (i32.const 65530))"
    good, bad = "(drop (i32.load (local.get 0)))", "(drop (i32.load offset=4 (local.get 0)))"
    report = "(call $i32 (i32.const 1))"
    cases = [near_end + body for body in [
        good + report + bad,
        good + f"(if (local.get 1) (then {bad}))" + report,
        good + f"(block (br_if 0 (i32.const 1)) {bad})" + report,
        f"(if (local.get 1) (then {bad}))" + report + bad,
        f"(if (local.get 1) (then {bad}) (else {bad}))" + report,
        good + "(drop (i32.div_u (i32.const 1) (local.get 1)))" + bad,
        good + "(local.set 0 (i32.add (local.get 0) (i32.const 3)))" + good + report,
        good + f"(loop {good} {report} (local.set 0 (i32.add (local.get 0) (i32.const 1))) (br 0))",
    ]]
    ranges = [(0, 3, 11), (3, 0, 11), (1, 65528, 8), (65529, 0, 7), (65536, 65536, 0), (5, 5, 9),
              (65529, 0, 8), (0, 65529, 8), (65537, 0, 0), (-1, 0, 2), (0, 0, -1)]
    cases += [f"(call $reset) (memory.{verb} {' '.join(constants(['i32'] * 3, operands))}) (call $show)"
              for verb in ("copy", "fill") for operands in ranges]
    grow = "(call $i32 (memory.grow (i32.const {}))) (call $i32 (memory.size))"
    cases.append(near_end + good + "".join(map(grow.format, [0, 3, -1, 65536, 1])) + bad
                 + "(call $i64 (i64.load (i32.const 131064)))" + grow.format(1) + grow.format(1)
                 + "(call $i32 (i32.load8_u (i32.const 196607))) (drop (i32.load8_u (i32.const 196608)))")
    compare_cases(tmp_path, engine, MEMORY, cases)


@every_engine
def test_data_of_every_short_length(tmp_path, engine):
    sizes = [*range(19), 1023, 1024, 1025, 1036]
    data = "".join(f'(data (i32.const {2000 * i + 1}) "{("abcdefg" * 150)[:size]}")'
                   for i, size in enumerate(sizes))
    loads = "".join(f"(call $i64 (i64.load (i32.const {2000 * i + at})))"
                    for i, size in enumerate(sizes) for at in (0, 8, max(size - 6, 0)))
    compare_cases(tmp_path, engine, "(memory 1)" + data, [loads])


def test_memory_that_starts_empty(tmp_path):
    load = "(call $i32 (i32.load8_u (i32.const 0)))"
    compare_cases(tmp_path, "fast", "(memory 0)", [load, "(drop (memory.grow (i32.const 1)))" + load])


CONTROL = """
(type $unary (func (param i32) (result i32)))
(type $twin (func (param i32) (result i32)))
(type $other (func (param i64) (result i32)))
(memory 1) (data (i32.const 4) "abcdef") (data (i32.const 6) "XY") (data (i32.const 65536) "")
(table 6 funcref) (elem (i32.const 1) $switch $low) (elem (i32.const 4) $sum)
(global $started (mut i64) (i64.const -5)) (global $fixed f64 (f64.const -2.5))
(start $start) (func $start (global.set $started (i64.mul (global.get $started) (i64.const 3))))
(func $low (type $other) (i32.wrap_i64 (local.get 0)))
(func $sum (type $twin)
  (if (result i32) (local.get 0)
    (then (i32.add (local.get 0) (call $sum (i32.sub (local.get 0) (i32.const 1))))) (else (i32.const 0))))
(func $switch (type $unary)
  (i32.add (i32.const 100) (block (result i32) (i32.add (i32.const 20) (block (result i32)
    (i32.const 3) (br_table 0 1 2 0 1 (i32.const 4) (local.get 0)))))))
(func $leave (type $unary)
  (i32.add (i32.const 1) (block (result i32)
    (drop (br_if 0 (local.get 0) (i32.eq (local.get 0) (i32.const 1))))
    (drop (br_if 1 (i32.const 50) (i32.eqz (local.get 0))))
    (i32.const 9) (return (i32.const 7)) (block (loop (br 1))) (i64.add) (drop))))
(func $fresh (result i64) (local i64) (local.get 0) (local.set 0 (i64.const 9)))
(func $mixed (param i32 i64 f32 f64 i32) (result f64)
  (call $i32 (local.get 0)) (call $i64 (local.get 1)) (call $f32 (local.get 2)) (call $i32 (local.get 4))
  (local.get 3))
"""


@every_engine
def test_control(tmp_path, engine):
    cases = [f"(call $i32 (call {name} (i32.const {n})))"
             for name in ("$switch", "$leave") for n in (0, 1, 2, 3, 4, -1)]
    cases += [f"(call $i32 (call_indirect (type $unary) (i32.const 2) (i32.const {n})))"
              for n in (0, 1, 2, 3, 4, 5, 6, -1)]
    cases += [
        "(call_indirect (i32.const 1))",
        "(call $i32 (call $sum (i32.const 500)))",
        "(call $i64 (global.get $started)) (call $f64 (global.get $fixed))",
        "(call $i64 (i64.load (i32.const 3)))",
        "(call $i64 (call $fresh)) (call $i64 (call $fresh))",
        "(call $f64 (call $mixed (i32.const 1) (i64.const -2) (f32.const 3) (f64.const 4)"
        " (call $sum (i32.const 3))))",
        "(call $i32 (i32.const 1)) (nop) (unreachable) (i32.add) (call $i32)",
        "(call $i32 (if (result i32) (i32.const 0) (then (unreachable)) (else (i32.const 2))))",
        "(call $i32 (loop (result i32) (block (br_table 0 (i32.const 8))) (i32.const 3)))",
        "(local i32) (call $i32 (i32.sub (local.get 0) (local.tee 0 (i32.const 5))))",
        "(local i32) (local.get 0) (if (i32.const 1) (then (local.set 0 (i32.const 5)))) (call $i32)",
        "(local i32) (local.get 0) (loop (br_if 0 (i32.lt_u (local.tee 0 (i32.add (local.get 0)"
        " (i32.const 1))) (i32.const 4)))) (call $i32) (call $i32 (local.get 0))",
        "(local i32) (call $i32 (local.tee 0 (select (i32.const 6) (local.get 0) (local.get 0))))"
        " (call $i32 (local.tee 0 (select (local.get 0) (i32.const 7) (local.get 0))))"
        " (call $i32 (local.tee 0 (select (i32.const 8) (local.get 0) (i32.eqz (local.get 0)))))",
        "(local i32)" + "(local.tee 0 (i32.add (local.get 0) (i32.const 3)))" * 40 + "(call $i32)" * 40,
    ]
    compare_cases(tmp_path, engine, CONTROL, cases)


@pytest.mark.parametrize("engine, seed", [("fast", seed) for seed in range(30)]
                         + [("reference", 30), ("reference", 31), ("native", 32), ("native", 33)])
def test_random_programs(tmp_path, engine, seed):
    declarations, calls = wasm_generator.program(seed, function_count=10)
    compare_cases(tmp_path, engine, declarations, [calls])
