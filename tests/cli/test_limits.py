"""Looping and hungry modules end with a message in every engine, and memory is counted as the docs say."""
import os
import re
import resource
import subprocess

import pytest

from support import BUILD, ENGINES, VITRINE, unsanitized, vitrine

each_engine = pytest.mark.parametrize("engine", ENGINES)
each_interpreter = pytest.mark.parametrize("engine", ["reference", "fast"])

CONSTANTS = """
constants:
    zero=0 + 1 0
    one=1 + 1 1
    page=2 + 16 32768
    most=3 + 32 0xFFFFFFFF
    main=4 + 16 1001
    work=5 + 16 1000
    long=6 + 16 8001
    short=7 + 8 128
"""


def build(tmp_path, code):
    """The module of one section, whose lines are separated by semicolons."""
    (tmp_path / "a.asm").write_text(CONSTANTS + "section: Main 1001\n" + code.replace(";", "\n") + "\n")
    vitrine("build", tmp_path / "a.asm", "-o", tmp_path / "a.uvc")
    return tmp_path / "a.uvc"


def forever(body, start=""):
    return f"{start}; LOADC 4 0 again; label: again; {body}; BR 4 0"


REWRITE = "LOADC 1001 0 here+104; STORE 3 0 1001 0 0 one; label: here; LOADC 3 1 8 0; ADD 3 0 0 one"
HUNGRY = {
    "pages": forever("STORE 0 one 3 0 0 one; ADD 3 0 0 page"),
    "registers": forever("ADD 3 0 0 one; LOADR 3 0* 0 one"),
    "long registers": forever("ADD 3 0 0 page; LOAD 3 0* 3 0 0 long; NOT 3 0*"),
    "one register": "LOAD 3 0 0 zero 0 most; STOP",
    "one store": "STORE 0 one 3 0 0 most; STOP",
    "one message": "OUT 0 one 0 most 3 0; STOP",
    "activations": "LOADR 1000 0 0 one; CALL 0 main 0 zero 0 zero",
    "arguments": "LOADR 2 0 0 one; CALL 0 main 0 zero 0 work",
    "rewritten operands": forever("ADD 3 0 0 one; STORE 3 0 1001 0 3 1; label: here; PSIGN 5 0",
                                  "LOADC 1001 0 here+41; LOADC 3 1 8 31"),
}


def peak_bytes(*arguments):
    """The exit status of a run and the most memory that it really had."""
    process = subprocess.Popen([VITRINE, "run", *map(str, arguments)], stdin=subprocess.DEVNULL,
                               stderr=subprocess.DEVNULL,
                               env={**os.environ, "VITRINE_CACHE": str(BUILD / "test-cache")})
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    return process.returncode, usage.ru_maxrss * 1024


@each_engine
@pytest.mark.parametrize("body", ["ADD 3 0 0 one", REWRITE], ids=["plain", "rewriting"])
def test_loop_ends_at_the_step_limit(tmp_path, engine, body):
    result = vitrine("run", "--engine", engine, "--max-steps", 1000003, "--max-memory", "16K", "--stats",
                     build(tmp_path, forever(body)), status=3)
    assert b"the step limit was reached (1000003 steps)" in result.stderr
    assert b"steps: 1000003\n" in result.stderr


@pytest.mark.parametrize("kind", HUNGRY)
def test_hungry_module_ends_at_the_same_step_everywhere(tmp_path, kind):
    module = build(tmp_path, HUNGRY[kind])
    endings = set()
    for engine in ENGINES:
        text = vitrine("run", "--engine", engine, "--max-memory", "4M", "--stats", module, status=3).stderr
        assert b"the memory limit was reached (4194304 bytes)" in text
        endings.add(re.search(rb"at address \d+", text)[0] + re.search(rb"steps: \d+", text)[0])
    assert len(endings) == 1


@unsanitized
@each_interpreter
@pytest.mark.parametrize("kind", HUNGRY)
def test_real_memory_is_in_proportion_to_the_limit(tmp_path, engine, kind):
    module = build(tmp_path, HUNGRY[kind])
    idle = peak_bytes("--max-steps", 1, "--max-memory", "1M", "--engine", engine, module)[1]
    status, used = peak_bytes("--max-memory", "32M", "--engine", engine, module)
    assert status == 3
    assert used - idle < 2 * (32 << 20)


@unsanitized
@each_interpreter
@pytest.mark.parametrize("kind", ["pages", "long registers", "one register", "one message", "arguments"])
def test_host_that_runs_out_first_is_no_crash(tmp_path, engine, kind):
    result = vitrine("run", "--engine", engine, build(tmp_path, HUNGRY[kind]), status=3,
                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (96 << 20, 96 << 20)))
    assert b"this computer has no more memory to give" in result.stderr


@each_engine
def test_squaring_ends_at_the_limit_on_products(tmp_path, engine):
    module = build(tmp_path, forever("MULT 3 0 3 0", "LOADC 3 0 2 2"))
    text = vitrine("run", "--engine", engine, "--stats", module, status=3).stderr
    assert b"multiply past the limit of 2^46" in text
    assert b"steps: 49\n" in text  # 2^(2^23) has one bit too many, and comes of the 23rd product


@each_engine
@pytest.mark.parametrize("body", ["EQU 3 1 3 1", "GRT 3 3 3 1", "LOADR 3 3 3 1", "DIV 3 3 3 1 3 4"])
def test_loop_on_long_values_ends_at_the_limit_on_work(tmp_path, engine, body):
    start = "LOADC 3 2 21 0x100000; LOADC 3 0 20 0xFFFFF; STORE 0 one 3 0 0 one; LOAD 3 1 3 9 3 2"
    module = build(tmp_path, forever(body, start))
    text = vitrine("run", "--engine", engine, "--max-steps", 100000, "--stats", module, status=3).stderr
    assert b"the work on long values is more than the step limit allows; --max-steps raises it" in text
    each_round = (2 if body.startswith("EQU") else 1) << 20
    rounds = -(((1 << 20) - 4096 * (100001 + (1 << 22))) // each_round)
    assert f"steps: {5 + 2 * rounds - 1}\n".encode() in text


def test_storing_a_long_constant_for_ever_ends_alike_in_native_code(tmp_path):
    (tmp_path / "a.asm").write_text("0 + 1048576 0\n1 + 21 1048576\nsection: Main\nLOADC 1000 0 again\n"
                                    "label: again\nSTORE 0 0 3 0 0 1\nBR 1000 0\n")
    for engine in ["fast", "native"]:
        text = vitrine("run", "--engine", engine, "--max-steps", 40000, "--stats", tmp_path / "a.asm",
                       status=3).stderr
        assert b"at address 136: the work on long values" in text
        assert f"engine: {engine}\nsteps: {2 * ((40001 + (1 << 22)) // 256 + 1)}\n".encode() in text


@unsanitized
def test_register_ends_at_its_longest(tmp_path):
    module = build(tmp_path, "STORE 0 one 3 1 0 one; LOAD 3 0 3 1 0 most; ADD 3 0 3 0")
    text = vitrine("run", "--engine", "fast", module, status=3).stderr
    assert b"at address 400: a register would pass the limit of 2^32 - 1 bits" in text


# The code, its length in bits, how many activations it has at most, and what else it costs at its peak.
ONCE = "LOADC 4 0 end; GRT 3 9 0 zero; BRC 4 0; ADD 3 9 0 one; "  # 480 bits
COSTS = {
    "nothing": ("STOP", 8, 1, 0),
    "short register": ("LOAD 3 0 0 zero 0 short; STOP", 208, 1, 0),
    "long register": ("LOAD 3 0 0 zero 0 long; STOP", 208, 1, 1001),
    "shortened": ("LOAD 3 0 0 zero 0 long; ADD 3 0 0 one; LOAD 3 1 0 zero 0 long; STOP", 544, 1, 1001),
    "page of zeros": ("STORE 0 zero 3 0 0 one; STOP", 208, 1, 4096),
    "two pages": ("STORE 0 zero 0 one 0 page; STOP", 208, 1, 8192),
    "empty store": ("STORE 0 one 3 0 0 zero; STOP", 208, 1, 0),
    "message": ("OUT 0 one 0 long 3 0; STOP", 208, 1, 1001),
    "indirection": ("PSIGN 3 5*; PSIGN 3 6*; STOP", 152, 1, 128),
    "constant by indirection": ("PSIGN 0 one*; STOP", 80, 1, 0),
    "segment 2": ("PSIGN 2 5*; STOP", 80, 1, 256),
    "written code": ("SSIGN 0 zero 1001 0; LOADR 3 0 0 one; STOP", 280, 1, 128),
    "shared argument": (ONCE + "CALL 0 main 0 zero 0 zero; label: end; BREAK", 688, 2, 0),
    "own segment as argument": (ONCE + "CALL 0 main 0 zero 0 main; label: end; BREAK", 688, 2, 0),
    "private argument": (ONCE + "CALL 0 main 0 zero 0 work; label: end; BREAK", 688, 2, 256),
    "returned": (ONCE + "CALL 0 main 0 zero 0 zero; label: end; SSIGN 0 one 1000 0; BREAK", 824, 2, 4096),
}


@each_engine
@pytest.mark.parametrize("rule", COSTS)
def test_memory_is_counted_by_the_rule(tmp_path, engine, rule):
    code, bits, activations, extra = COSTS[rule]
    peak = 4096 + activations * (256 + bits // 8) + extra
    module = build(tmp_path, code)
    vitrine("run", "--engine", engine, "--max-memory", peak, module)
    assert b"memory limit" in vitrine("run", "--engine", engine, "--max-memory", peak - 1, module,
                                      status=3).stderr
