"""Where native code comes from: the library, the cache or the compiler, and what happens without them."""
import os
import resource
import shutil
import subprocess
import sys

import pytest
from PIL import Image

from support import VITRINE, unsanitized, vitrine

PROGRAM = """
#include <stdio.h>
int main(void) { long sum = 0; for (int c; (c = getchar()) != EOF;) sum += c; putchar('0' + sum % 10); }
"""
NO_COMPILER = {"PATH": "/nonexistent"}

# Sends what it receives, then needs 65 bits, then sends what it receives again.
OUTGROWS_A_WORD = """
section: Main
    IN 3 0 3 1 3 2
    OUT 3 0 3 1 3 2
    LOADC 3 4 7 64
    LOAD 3 3 3 2 3 4
    ADD 3 3 3 3
    RLEN 3 1 3 3
    OUT 3 1 3 2 3 2
    IN 3 0 3 1 3 2
    OUT 3 0 3 1 3 2
    STOP
"""


@pytest.fixture(scope="module")
def module(tmp_path_factory):
    folder = tmp_path_factory.mktemp("native")
    (folder / "sum.c").write_text(PROGRAM)
    vitrine("build", folder / "sum.c", "-o", folder / "sum.uvc")
    return folder / "sum.uvc"


def engine_of(module, cache, *options, env=None, **more):
    result = vitrine("run", module, "--stats", *options, stdin=b"AB",
                     env={"VITRINE_CACHE": str(cache), **(env or {})}, **more)
    assert result.stdout == b"1"
    return result.stderr.decode().split()[1]


def test_compiled_once_then_cached(module, tmp_path):
    assert engine_of(module, tmp_path / "cache") == "native"
    assert len(list((tmp_path / "cache").iterdir())) == 1
    assert engine_of(module, tmp_path / "cache", "--engine", "native", env=NO_COMPILER) == "native"


def test_without_a_compiler_the_default_is_fast_and_native_is_an_error(module, tmp_path):
    assert engine_of(module, tmp_path, env=NO_COMPILER) == "fast"
    result = vitrine("run", module, "--engine", "native", status=2,
                     env={**NO_COMPILER, "VITRINE_CACHE": str(tmp_path)})
    assert b"no C compiler" in result.stderr


def test_a_compiler_that_fails_is_named(module, tmp_path):
    broken = {"VITRINE_CC": shutil.which("false"), "VITRINE_CACHE": str(tmp_path)}
    assert engine_of(module, tmp_path, env=broken) == "fast"
    result = vitrine("run", module, "--engine=native", status=2, env=broken)
    assert b"false ended with status 1" in result.stderr


def test_clang_serves_as_well(module, tmp_path):
    assert engine_of(module, tmp_path, env={"VITRINE_CC": "clang"}) == "native"


def test_a_damaged_cache_file_is_compiled_again(module, tmp_path):
    engine_of(module, tmp_path)
    (file,) = tmp_path.iterdir()
    whole = file.read_bytes()
    file.write_bytes(whole[:len(whole) // 2])
    assert engine_of(module, tmp_path, env=NO_COMPILER) == "fast"
    assert engine_of(module, tmp_path) == "native"
    assert len(file.read_bytes()) == len(whole)


def test_a_cache_that_others_can_write_is_not_used(module, tmp_path):
    tmp_path.chmod(0o777)
    assert engine_of(module, tmp_path) == "native"
    assert not list(tmp_path.iterdir())


def test_the_cache_drops_what_was_not_used_for_longest(module, tmp_path):
    for age, name in enumerate(["uvc-new.so", "uvc-old.so", "someone else's"], 1):
        with open(tmp_path / name, "wb") as file:
            file.truncate(300 << 20)
        os.utime(tmp_path / name, (0, 1_000_000 - age))
    engine_of(module, tmp_path)
    assert (tmp_path / "uvc-new.so").exists() and (tmp_path / "someone else's").exists()
    assert not (tmp_path / "uvc-old.so").exists()


@pytest.mark.parametrize("name", ["a.png", "a.jpg"])
def test_bundled_decoders_need_no_compiler_and_no_cache(tmp_path, name):
    Image.linear_gradient("L").save(tmp_path / name)
    result = vitrine("view", tmp_path / name, "-o", tmp_path / "a.pam", "--stats",
                     env={**NO_COMPILER, "VITRINE_CACHE": str(tmp_path / "cache")})
    assert b"engine: native" in result.stderr
    assert not (tmp_path / "cache").exists()


@unsanitized
def test_little_address_space_leaves_the_run_to_fast(module, tmp_path):
    def confine():
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
    assert engine_of(module, tmp_path, preexec_fn=confine) == "fast"


@pytest.mark.parametrize("first, length, engine", [("1", 2, "native"), ("8000000000000000", 65, "fast")])
def test_handing_over_repeats_no_message_and_loses_none(tmp_path, first, length, engine):
    (tmp_path / "a.asm").write_text(OUTGROWS_A_WORD)
    result = vitrine("run", tmp_path / "a.asm", "--messages", "--stats", "--engine", "native",
                     stdin=f"7 64 {first}\n8 4 c\n".encode())
    assert result.stdout.decode() == f"7 64 {first}\n{length} 0 0\n8 4 c\n"
    assert f"engine: {engine}\nsteps: 10\n" in result.stderr.decode()


def any_target(bits):
    """Sets (1002,2) to a number of that many bits which the analysis cannot know, and which is 0."""
    return [f"LOADC 1002 1 8 {bits}", "LOAD 1002 2 3 0 1002 1"]


def many_entries():
    calls = [f"LOADC 1001 0 Other\nLOADC 1001 1 32 {200 * i}\nCALL 1001 0 1001 1 3 0" for i in range(300)]
    return [*calls, "STOP", "section: Other", *["OUT 4 0 4 0 4 0"] * 1000, "BREAK"]


def nested_loops(registers, loops):
    loaded = [f"LOAD 1001 {i} 3 0 1002 1" for i in range(registers)]
    heads = [f"label: l{i} GRT 3 0 1002 2" for i in range(loops)]
    ends = [f"EQU 1001 0 1001 1\nLOADC 1003 0 l{i}\nBRC 1003 0" for i in reversed(range(loops))]
    return [*any_target(8), *loaded, *heads, *ends, *[f"OUT 1001 {i} 3 0 3 0" for i in range(registers)]]


TANGLES = {
    "facts at each target": [*[f"LOADC 1001 {i} 1 1" for i in range(5000)], *any_target(16), "BR 1002 2"],
    "values at each target": [*[f"GRT 1001 {i} 1003 {i}" for i in range(5000)], *any_target(16), "BR 1002 2"],
    "targets of each branch": [*any_target(16), *["BR 1002 2"] * 900],
    "entries to one section": many_entries(),
    "values round each loop": nested_loops(500, 500),
}


# In a process of its own, since a child starts with its parent's peak.
PEAK_KIB = """
import resource, subprocess, sys
assert subprocess.run(sys.argv[1:], input=b"", capture_output=True).returncode == 3
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def same_as_reference(tmp_path, lines, **options):
    """Checks that native ends as the reference does, and gives the engine that ended the run."""
    (tmp_path / "a.asm").write_text("\n".join(["section: Main 1000", *lines, ""]))
    endings = []
    for engine in ("reference", "native"):
        result = vitrine("run", tmp_path / "a.asm", "--messages", "--stats", "--max-steps", 3000,
                         "--engine", engine, status=None, **options)
        said, _, statistics = result.stderr.decode().partition("engine: ")
        ended_by, steps = statistics.splitlines()[:2]
        endings.append((result.returncode, result.stdout, said, steps))
    assert endings[0] == endings[1]
    return ended_by


@pytest.mark.parametrize("name", TANGLES)
def test_a_small_but_tangled_module_is_left_to_fast_without_compiling(tmp_path, name):
    broken = {"VITRINE_CC": shutil.which("false"), "VITRINE_CACHE": str(tmp_path / "cache")}
    assert same_as_reference(tmp_path, TANGLES[name], env=broken) == "fast"
    command = [VITRINE, "run", tmp_path / "a.asm", "--max-steps", "1"]
    assert int(subprocess.check_output([sys.executable, "-c", PEAK_KIB, *command], env=broken)) < 1 << 20


@pytest.mark.parametrize("target, engine", [("end", "native"), ("end+7", "fast"), ("end+8", "fast"),
                                            ("32 0xFFFF", "fast")])
def test_a_branch_that_could_go_far_past_its_section(tmp_path, target, engine):
    lines = [f"LOADC 1001 0 {target}", "LOADC 1001 1 8 16", "STORE 1001 0 3 0 1001 1",
             "LOAD 1001 2 3 0 1001 1", "BR 1001 2", "label: end STOP"]
    assert same_as_reference(tmp_path, lines) == engine


def test_entries_to_a_shared_section_keep_one_flag_and_one_set_of_registers(tmp_path):
    calls = [f"LOADC 1001 1 Other.{entry}\nCALL 1001 0 1001 1 3 0\nLOADC 1001 2 after{i}\nBRC 1001 2\n"
             f"OUT 7 0 3 0 3 0\nlabel: after{i}" for i, entry in enumerate(["twice", "once", "twice"])]
    other = ["section: Other 7", "label: twice ADD 7 0 0 1", "label: once ADD 7 0 0 1", "GRT 7 0 0 4",
             "BREAK", "constants:", "1 + 1 1", "4 + 3 4"]
    assert same_as_reference(tmp_path, ["LOADC 1001 0 Other", *calls, "STOP", *other]) == "native"
