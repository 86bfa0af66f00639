"""Where native code comes from: the library, the cache or the compiler, and what happens without them."""
import os
import resource
import shutil

import pytest
from PIL import Image

from support import vitrine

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
