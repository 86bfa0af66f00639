"""Long arithmetic against Python's, the trace, emulator.c against the command, and the page on the UVC."""
import random
import re
import shutil
import subprocess

import pytest

from support import ENGINES, ROOT, vitrine

EMULATOR = ROOT / "src/uvc/reference/emulator.c"
STRICT = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]
READ, OUTPUT, ERRORS, EXIT, SEEK, SIZE = range(0xFFFF0000, 0xFFFF0006)


def build(tmp_path, lines):
    (tmp_path / "a.asm").write_text("section: Main 1001\n" + "\n".join(lines) + "\n")
    vitrine("build", tmp_path / "a.asm", "-o", tmp_path / "a.uvc")
    return tmp_path / "a.uvc"


def hard_number(rng):
    """Digits near 0, 2^31 and 2^32 make long division guess wrong, and carries run far."""
    digits = [rng.choice([0, 1, 2**31 - 1, 2**31, 2**32 - 1, 2**32 - 1, rng.getrandbits(32)])
              for _ in range(rng.choice([1, 2, 3, 4, 5, 31, 32, 33, 64, 65, 130, rng.randrange(1, 400)]))]
    return rng.choice([1, -1]) * (sum(digit << 32 * i for i, digit in enumerate(digits)) or 1)


def set_to(register, value):
    return [f"LOADC 3 {register} {value.bit_length()} {abs(value):#x}", f"{'PN'[value < 0]}SIGN 3 {register}"]


def send(register):
    """The type is the sign."""
    return [f"SSIGN 3 {register} 4 0", "LOADC 4 1 1 1", "LOAD 4 2 4 0 4 1", f"RLEN 4 1 3 {register}",
            f"STORE 3 {register} 4 0 4 1", "OUT 4 2 4 1 4 0"]


@pytest.mark.parametrize("engine", ["reference", "fast"])
def test_long_arithmetic_equals_pythons(tmp_path, engine):
    rng = random.Random(1)
    lines, expected = [], []
    for _ in range(400):
        a, b = hard_number(rng), hard_number(rng)
        quotient = abs(a) // abs(b) * (-1 if (a < 0) != (b < 0) else 1)
        for instruction in ["ADD 3 0 3 1", "SUBT 3 0 3 1", "MULT 3 0 3 1", "DIV 3 0 3 1 3 2"]:
            lines += set_to(0, a) + set_to(1, b) + [instruction] + send(0)
        lines += send(2)
        expected += [a + b, a - b, a * b, quotient, a - quotient * b]
    result = vitrine("run", "--messages", "--engine", engine, build(tmp_path, lines + ["STOP"]))
    messages = [f"{int(x < 0)} {x.bit_length()} {abs(x):x}" for x in expected]
    assert result.stdout.decode().splitlines() == messages


@pytest.mark.parametrize("engine", ENGINES)
def test_trace_shows_each_instruction_and_its_effect(tmp_path, engine):
    module = build(tmp_path, ["LOADC 3 0 8 7", "NSIGN 3 0", f"LOADC 3 1 200 {2**199 + 10:#x}",
                              "LOADC 3 5 2 2", "LOADC 3 5* 2 3", "DIV 3 0 3 2 3 3", "STORE 3 1 3 5 3 2",
                              "GRT 3 1 3 0", "OUT 3 5 3 2 3 5", "DIV 3 0 3 9 3 3"])
    text = vitrine("run", "--trace", "--engine", engine, module, status=1).stderr.decode()
    assert [" ".join(line.split()) for line in text.splitlines()[:-1]] == [
        "1 1001:0 LOADC 3 0 8 0x7 (3,0) = 7 [8]",
        "2 1001:112 NSIGN 3 0 (3,0) = -7 [8]",
        "3 1001:184 LOADC 3 1 200 0x80000000...0000000A (3,1) = 0x80000000...0000000A [200]",
        "4 1001:488 LOADC 3 5 2 0x2 (3,5) = 2 [2]",
        "5 1001:594 LOADC 3 5* 2 0x3 (3,5*) = 3 [2]",
        "6 1001:700 DIV 3 0 3 2 3 3 (3,0) = -2 [2]; (3,3) = -1 [1]",
        "7 1001:900 STORE 3 1 3 5 3 2 memory 3:2 = 0x2 [3]",
        "8 1001:1100 GRT 3 1 3 0 flag = 1",
        "9 1001:1236 OUT 3 5 3 2 3 5 send type 2: 0x2 [3]",
        "10 1001:1436 DIV 3 0 3 9 3 3",
    ]


@pytest.fixture(scope="module")
def emulator(tmp_path_factory):
    program = tmp_path_factory.mktemp("emulator") / "emulator"
    subprocess.run(["cc", *STRICT, "-O1", "-o", program, EMULATOR], check=True)
    return program


def both(emulator, module, stdin=b"", limits=()):
    """Checks that the emulator and the command do the same, and returns the status and the output."""
    ours = subprocess.run([emulator, module, *map(str, limits)], input=stdin, capture_output=True, timeout=60)
    options = [word for pair in zip(["--max-steps", "--max-memory"], limits) for word in pair]
    theirs = vitrine("run", "--messages", "--engine", "fast", *options, module, stdin=stdin, status=None)
    assert (ours.returncode, ours.stdout) == (theirs.returncode, theirs.stdout)
    assert bool(ours.stderr) == bool(theirs.stderr)
    return ours.returncode, ours.stdout


def message(kind, bits, value):
    return [f"LOADC 3 0 32 {kind}", f"LOADC 3 1 32 {bits}", f"LOADC 3 2 {bits + 1} {value}",
            "STORE 3 2 4 0 3 1", "OUT 3 0 3 1 4 0"]


ECHO = ["IN 3 0 3 1 5 0", "OUT 3 0 3 1 5 0"]
SHOW = ["IN 3 0 3 1 5 0", "OUT 3 9 3 1 5 0"]


@pytest.mark.skipif(not shutil.which("clang"), reason="clang is absent")
def test_emulator_is_iso_c_to_clang_too():
    subprocess.run(["clang", *STRICT, "-fsyntax-only", EMULATOR], check=True)


@pytest.mark.parametrize("text, status", [
    (b"1 8 ab\n2 70 3000000000000000f\n", 0),
    (b"\xef\xbb\xbf1 8 AB\r\n\r\n \t\r\n\t2  70\t0003000000000000000F ", 0),
    (b"1 8 ab\r2 70 3000000000000000f\r", 0),
    (b"1 8 ab\n\n", 1),
    *[(b"1 8 ab\n" + line + b"\n", 2) for line in [
        b"1 8", b"1 8 1 1", b"1 7 ab", b"1 0 1", b"-1 8 1", b"1 8 0x1", b"1 8 g", b"4294967296 8 1",
        b"1 4294967296 1", b"1a 8 1", b"1 8 1\0"]],
])
def test_emulator_reads_lines_like_the_command(tmp_path, emulator, text, status):
    expected = b"1 8 ab\n" + (b"" if status else b"2 70 3000000000000000f\n")
    assert both(emulator, build(tmp_path, ECHO + ECHO + ["STOP"]), text) == (status, expected)


@pytest.mark.parametrize("seed", range(12))
def test_emulator_serves_streams_like_the_command(tmp_path, emulator, seed):
    rng = random.Random(seed)
    lines = message(READ, 32, 3) + SHOW
    for _ in range(40):
        kind = rng.choice([READ, READ, OUTPUT, ERRORS, EXIT, SEEK, SIZE, 0, SIZE + 1])
        bits = rng.choice([0, 5, 8, 32, 64, 77])
        value = rng.choice([rng.randrange(40), rng.randrange(3000), rng.getrandbits(77)]) % 2**bits
        lines += message(kind, bits, value) + (SHOW if kind in (READ, SIZE) and rng.random() < 0.8 else [])
    data = rng.randbytes(2000)
    assert both(emulator, build(tmp_path, lines + ["STOP"]), data)[1].startswith(b"0 24 ")


def test_emulator_takes_limits(tmp_path, emulator):
    module = build(tmp_path, message(1, 8, 2) + ["STOP"])
    assert both(emulator, module, limits=[6]) == (0, b"1 8 2\n")
    assert both(emulator, module, limits=[5]) == (3, b"1 8 2\n")
    assert both(emulator, module, limits=[6, 8192]) == (3, b"")
    assert subprocess.run([emulator, module, "many"], capture_output=True).returncode == 2


def test_emulator_refuses_like_the_command(tmp_path, emulator):
    whole = build(tmp_path, ["STOP", "constants:", "0 - 5 3"]).read_bytes()
    damaged = [whole[:size] for size in range(len(whole))]
    damaged += [whole + b"\0", whole[:-1] + bytes([whole[-1] | 1])]
    for data in damaged:
        (tmp_path / "b.uvc").write_bytes(data)
        assert both(emulator, tmp_path / "b.uvc") == (2, b"")


def test_page_lists_every_instruction_and_every_ending():
    page = (ROOT / "docs/uvc.md").read_text()
    rows = re.findall(r'X\((\w+), (\d+), (\d), "(.*)"\)', (ROOT / "src/uvc/instruction.h").read_text())
    assert len(rows) == 25
    assert re.findall(r"^\| `([A-Z]+)([ abc]*)[^|]*\| (\d+) \| (.*) \|$", page, re.MULTILINE) == [
        (name, " a b c"[:2 * int(operands)] + " " * (name == "LOADC"), code, effect)
        for name, code, operands, effect in rows]
    endings = re.findall(r'X\(\w+, VT_\w+, "(.*)"\)', (ROOT / "src/uvc/engine.h").read_text())
    assert endings and [text for text in endings if f"`{text}`" not in page] == []
