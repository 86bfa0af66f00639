"""What `vitrine build` says to WebAssembly that is invalid, damaged, too large or too new."""
import random
import subprocess

import pytest

import wasm_generator
from support import vitrine
from wasm_support import IMPORTS, assemble

START = '(func (export "_start"))'


def build(wasm, status):
    output = wasm.with_suffix(".uvc")
    output.unlink(missing_ok=True)
    result = vitrine("build", wasm, "-o", output, status=status)
    assert output.exists() == (result.returncode == 0)
    return result


def refusal(folder, text, status=2):
    return build(assemble(folder, f"(module {text})", "--no-check", "--enable-all", "--debug-names"),
                 status).stderr.decode()


@pytest.mark.parametrize("body, cause", [
    ("i32.add", "i32.add needs i32 but finds nothing"),
    ("i32.const 1 i64.const 2 i32.add", "i32.add needs i32 but finds i64"),
    ("i32.const 1 block drop end", "drop needs an operand but finds nothing"),
    ("i32.const 1", "end leaves more values"),
    ("unreachable f32.const 1 i32.eqz drop", "i32.eqz needs i32 but finds f32"),
    ("unreachable i64.const 1 i32.const 1 select i32.eqz drop", "i32.eqz needs i32 but finds i64"),
    ("unreachable block drop end", "drop needs an operand"),
    ("block (result i32) unreachable br_if 0 i64.eqz end drop", "i64.eqz needs i64 but finds i32"),
    ("i32.const 1 i64.const 1 i32.const 1 select drop", "select needs i64 but finds i32"),
    ("i32.const 1 if (result i32) i32.const 1 end drop", "an if with a result has no else"),
    ("block (result i32) i32.const 1 i32.const 1 br_table 0 1 end drop", "br_table carries nothing"),
    ("br 1", "there is no label 1"),
    ("i32.const 0 br_table 5 0", "there is no label 5"),
    ("local.get 0", "there is no local 0"),
    ("global.get 1", "there is no global 1"),
    ("call 7", "there is no function 7"),
    ("i32.const 1 global.set 0", "global 0 is constant"),
    ("memory.size drop", "memory.size needs a memory"),
    ("i32.const 0 call_indirect", "call_indirect needs a table"),
    ("i32.const 0 i32.load16_u align=4 drop", "the alignment is larger than the access"),
])
def test_invalid_code(tmp_path, body, cause):
    message = refusal(tmp_path, f"(global i32 (i32.const 0)) {START} (func $culprit {body})")
    assert "module.wasm: byte " in message and f"in function 1 (culprit): {cause}" in message


@pytest.mark.parametrize("text, cause", [
    ("(func (drop (v128.const i64x2 0 0)))", "uses SIMD"),
    ("(func (local v128))", "uses SIMD"),
    ("(memory 1 1 shared)", "uses threads"),
    ("(memory 1) (func (drop (i32.atomic.load (i32.const 0))))", "uses threads"),
    ("(tag)", "uses exceptions"),
    ("(func try catch_all end)", "uses exceptions"),
    ("(func (result i32 i32) unreachable)", "uses multi-value"),
    ("(func i32.const 0 block (param i32) drop end)", "uses multi-value"),
    ("(func (param externref))", "uses reference types"),
    ("(table 1 funcref) (table 1 funcref)", "uses reference types"),
    ('(memory 1) (data "x")', "uses passive segments"),
    ("(memory i64 1)", "uses memory64"),
    ("(memory 1) (memory 1)", "uses multiple memories"),
    ("(func return_call 0)", "uses tail calls"),
    ('(import "env" "heap" (memory 1))', "the memory env.heap is imported"),
    ('(import "env" "\\1b[2J" (global i32))', "the global env.\\x1B[2J is imported"),
    ('(import "env" "a" (func)) (import "env" "b" (func))', "cannot serve the imports env.a, env.b"),
    ('(import "env" "a" (func))' * 500, "env.a, env.a and 488 more"),
    ('(import "wasi_snapshot_preview1" "sock_a" (func)) (import "wasi_snapshot_preview1" "sock_b" (func))',
     "sock_a (the UVC has no network), wasi_snapshot_preview1.sock_b\n"),
    ('(import "uvc" "stop" (func (param i32)))', "uvc.stop (declared with the wrong type)"),
    ('(import "uvc" "trap" (func (param i32)))', "cannot serve the import uvc.trap"),
    ('(memory 1) (data (i32.const 65535) "ab")', "the data lies outside the initial memory"),
    ('(memory 1) (data (i32.const -1) "ab")', "the data lies outside the initial memory"),
    ("(table 1 funcref) (elem (i32.const 1) 0)", "the elements lie outside the table"),
    ("(memory 2 1)", "the initial size 2 is above the maximum of 1"),
    ("(memory 1 65537)", "the memory's maximum is above 4 GiB"),
    ("(global i32 (i64.const 0))", "expected a single i32.const"),
    ("(func (param i32)) (start 0)", "the start function has parameters"),
    (START, "'_start' is exported twice"),
])
def test_refused_module(tmp_path, text, cause):
    assert cause in refusal(tmp_path, f"{text} {START}")


def test_nothing_to_run(tmp_path):
    assert "no function is exported as _start" in refusal(tmp_path, "(func)")


def number(value):
    """LEB128 in five bytes, as a linker leaves it."""
    return bytes(value >> shift & 0x7F | (0x80 if shift < 28 else 0) for shift in range(0, 35, 7))


def sized(contents):
    return number(len(contents)) + contents


def binary(folder, code, local_count=0, table_size=1):
    """One function, the start, with a table, a memory, a data count and a custom section."""
    body = b"\1" + number(local_count) + b"\x7f" + code + b"\x0b"
    sections = [(1, b"\1\x60\0\0"), (3, b"\1" + number(0)), (0, sized(b"name") + b"\1\x7f damaged"),
                (4, b"\1\x70\0" + number(table_size)), (5, b"\1\0\1"), (8, b"\0"), (12, b"\0"),
                (10, b"\1" + sized(body))]
    path = folder / "binary.wasm"
    path.write_bytes(b"\0asm\1\0\0\0" + b"".join(bytes([code]) + sized(data) for code, data in sections))
    return path


def test_padded_numbers_are_read(tmp_path):
    minus_one = b"\x41\xff\xff\xff\xff\x7f"
    result = vitrine("run", "--engine", "fast", binary(tmp_path, minus_one + b"\x11" + number(0) + number(0)),
                     status=1)
    assert result.stderr.startswith(b"trap: indirect call")
    for too_wide in b"\x41\xff\xff\xff\xff\x0f\x1a", b"\x41\x80\x80\x80\x80\x80\0\x1a":
        assert b"does not fit in 32 bits" in build(binary(tmp_path, too_wide), 2).stderr


@pytest.mark.parametrize("limit, things, arguments", [
    (50000, "locals in one function", lambda n: {"code": b"", "local_count": n}),
    (1000000, "table entries", lambda n: {"code": b"", "table_size": n}),
    (100000, "nested blocks", lambda n: {"code": b"\x02\x40" * n + b"\x0b" * n}),
    (100000, "operands on the stack", lambda n: {"code": b"\x41\0" * n + b"\x1a" * n}),
])
def test_limits(tmp_path, limit, things, arguments):
    vitrine("run", "--engine", "fast", binary(tmp_path, **arguments(limit)))
    message = build(binary(tmp_path, **arguments(limit + 1)), 3).stderr.decode()
    assert f"more than the limit of {limit} {things}" in message


def test_limit_on_searching_the_table(tmp_path):
    calls = "".join(f"(call_indirect (type {index}) (i32.const 0))" for index in range(201))
    text = f'{"(type (func))" * 201} (table 1000000 funcref) (func (export "_start") {calls})'
    assert "times the types of indirect calls" in refusal(tmp_path, text, 3)


def test_component_is_named(tmp_path):
    (tmp_path / "x.wasm").write_bytes(b"\0asm\x0d\0\1\0")
    assert b"uses components" in build(tmp_path / "x.wasm", 2).stderr


def test_damage_is_judged_as_wabt_judges_it(tmp_path):
    declarations, calls = wasm_generator.program(5, function_count=2)
    text = f'(module {IMPORTS} {declarations} (func (export "_start") {calls}))'
    whole = assemble(tmp_path, text).read_bytes()
    valid_but_refused = (b"cannot serve", b"nothing to run", b"outside the", b"a feature of", b"the limit",
                         b"only functions can be", b"_start must")
    pick, mutant, accepted = random.Random(1), tmp_path / "mutant.wasm", 0
    for _ in range(250):
        at = pick.randrange(8, len(whole))
        byte = pick.choice([whole[at] ^ 1 << pick.randrange(8), pick.choice(whole), pick.randrange(256)])
        mutant.write_bytes(whole[:at] + bytes([byte]) + whole[at + 1:])
        valid = subprocess.run(["wasm-validate", mutant], capture_output=True).returncode == 0
        result = build(mutant, None)
        if result.returncode == 0:
            assert valid, (at, byte)
            accepted += 1
        else:
            assert result.returncode in (2, 3) and b"mutant.wasm: " in result.stderr, (at, byte)
            assert not valid or any(cause in result.stderr for cause in valid_but_refused), (at, byte)
    assert 25 < accepted < 225
