"""The programs in tests/c give on the UVC the output and the status that they give on the host."""
import functools
import io
import math
import random
import subprocess

import pytest
from PIL import Image

from support import ROOT, vitrine
from wasm_support import run_on


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """Builds a program once: gives the paths of the host's executable and of the module."""
    folder = tmp_path_factory.mktemp("c")

    @functools.cache
    def build(name):
        source, host, module = ROOT / "tests/c" / f"{name}.c", folder / name, folder / f"{name}.uvc"
        subprocess.run(["gcc", "-ffp-contract=off", "-DSTBI_NO_SIMD", source, "-o", host, "-lm"], check=True)
        assert vitrine("build", source, "-o", module).stderr == b""
        return host, module
    return build


@pytest.fixture
def both(built, tmp_path):
    """Runs a program on the host, with its input in a file, and on the UVC."""
    def run(name, engine="fast", stdin=b"", from_file=False):
        host, module = built(name)
        path = tmp_path / "input"
        path.write_bytes(stdin)
        with path.open("rb") as file:
            expected = subprocess.run([host], stdin=file, capture_output=True, timeout=60, cwd=tmp_path)
        actual = run_on(engine, module, "--input", path) if from_file else run_on(engine, module, stdin=stdin)
        return actual, expected
    return run


def assert_same(actual, expected, status=0):
    assert expected.returncode == status and expected.stdout + expected.stderr
    assert actual.stderr == expected.stderr
    assert actual.stdout == expected.stdout
    assert actual.returncode == status


@pytest.mark.parametrize("name, engine", [
    ("integers", "fast"), ("floats", "fast"), ("floats", "native"),
    ("heap", "fast"), ("heap", "native"), ("calls", "fast"), ("calls", "reference"), ("calls", "native")])
def test_computation(both, name, engine):
    assert_same(*both(name, engine))


def test_formatting(both):
    assert_same(*both("formatting", stdin=b"one 12 0.5\n\ttwo -0x1F 1e-3\r\nthree 017 .25"))


def test_transcendental_functions_are_within_a_few_last_places(both):
    actual, expected = ([line.rsplit(" ", 1) for line in result.stdout.decode().splitlines()]
                        for result in both("transcendental"))
    assert len(actual) == len(expected) == 6 * 22
    for (call, got), (_, wanted) in zip(actual, expected):
        last_place = 2**-23 if "(float)" in call else 2**-52
        assert math.isclose(float.fromhex(got), float.fromhex(wanted), rel_tol=8 * last_place), call


@pytest.mark.parametrize("engine, size, from_file", [
    ("fast", 0, False), ("fast", 70001, False), ("fast", 70001, True), ("fast", 2**20 + 3000, False),
    ("reference", 6000, False)])
def test_streams(both, engine, size, from_file):
    assert_same(*both("streams", engine, random.Random(size).randbytes(size), from_file))


@pytest.mark.parametrize("way, status", [
    ("", 0), ("return", 42), ("negative", 254), ("exit", 7), ("_Exit", 3)])
def test_exit(both, way, status):
    assert_same(*both("endings", stdin=way.encode()), status)


@pytest.mark.parametrize("engine", ["fast", "reference", "native"])
def test_traps(built, engine):
    _, module = built("endings")
    for way, message in [
        ("abort", "trap: unreachable code was reached"),
        ("assert", "Assertion failed: zero == 1 (endings.c: trap: "),
        ("divide", "trap: integer division by zero\n"),
        ("overflow", "trap: integer overflow\n"),
        ("stack", "trap: out-of-bounds memory access\n"),
        ("pointer", "trap: out-of-bounds memory access\n"),
        ("call", "trap: indirect call to a missing function"),
    ]:
        result = run_on(engine, module, stdin=way.encode())
        assert result.returncode == 1, way
        assert result.stdout == b"before main\n1 argument, 1\n"  # as on the host, the buffer is lost
        assert result.stderr.decode().startswith("on standard error\n" + message)


@pytest.mark.parametrize("engine", ["fast", "native"])
def test_stb_image(both, engine):
    picture = Image.merge("RGB", [Image.effect_mandelbrot((45, 29), (-2, -1, 1, 1), quality)
                                  for quality in (9, 30, 99)])
    for kind, options in ("PNG", {}), ("JPEG", {}), ("JPEG", {"progressive": True}):
        file = io.BytesIO()
        picture.save(file, kind, **options)
        actual, expected = both("stb_decode", engine, file.getvalue())
        assert_same(actual, expected)
        assert kind != "PNG" or actual.stdout == b"45 29 3\n" + picture.tobytes()
    assert_same(*both("stb_decode", engine, b"not a picture"), 4)
