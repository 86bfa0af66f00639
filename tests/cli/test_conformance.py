"""The files that every bag carries: the conformance suite passes everywhere, and the README is true."""
import csv
import re
import subprocess

import pytest

from support import BUILD, ENGINES, ROOT, vitrine

KIT = BUILD / "kit"
TESTS = KIT / "tests"
with open(TESTS / "index.tsv", newline="") as index_file:
    INDEX = list(csv.DictReader(index_file, delimiter="\t"))
README = (KIT / "README.txt").read_text(encoding="ascii")

each_test = pytest.mark.parametrize("row", INDEX, ids=[row["test"] for row in INDEX])


def part(row, suffix):
    return TESTS / f"{row['test']}.{suffix}"


def input_of(row):
    return part(row, "input").read_bytes() if part(row, "input").exists() else b""


@pytest.fixture(scope="module")
def emulator(tmp_path_factory):
    program = tmp_path_factory.mktemp("emulator") / "emulator"
    subprocess.run(["cc", "-o", program, ROOT / "src/uvc/reference/emulator.c"], check=True)
    return program


@pytest.mark.parametrize("engine", ENGINES)
@each_test
def test_engine_passes(row, engine):
    result = vitrine("run", "--messages", "--engine", engine, part(row, "uvc"), stdin=input_of(row),
                     status=int(row["status"]))
    assert result.stdout == part(row, "expected").read_bytes()


@each_test
def test_emulator_passes(row, emulator):
    result = subprocess.run([emulator, part(row, "uvc")], input=input_of(row), capture_output=True,
                            timeout=60)
    assert (result.returncode, result.stdout) == (int(row["status"]), part(row, "expected").read_bytes())


def test_each_module_needs_one_new_instruction_at_most():
    seen = set()
    for row in INDEX:
        text = vitrine("dis", part(row, "uvc"), status=2 if row["status"] == "2" else 0).stdout.decode()
        new = set(re.findall(r"^    ([A-Z]+) ", text, re.MULTILINE)) - seen
        assert new == {row["new"]} - {"-"}, row["test"]
        seen |= new
    assert len(seen) == 25
    assert [row["new"] for row in INDEX[:2]] == ["STOP", "OUT"]


def test_index_is_numbered_and_covers_the_five_areas():
    assert [int(row["test"].split("-")[0]) for row in INDEX] == list(range(1, len(INDEX) + 1))
    areas = {row["area"] for row in INDEX}
    assert areas == {"loading", "activation", "bits", "instructions", "communication"}


def test_readme_is_plain_and_narrow():
    assert [line for line in README.split("\n") if not re.fullmatch(r"[ -~]{0,79}", line)] == []


@pytest.mark.parametrize("kind", ["picture", "sound", "container"])
def test_readme_has_the_schema_word_for_word(kind):
    assert (ROOT / f"guest/decoders/{kind}.schema").read_text() in README


def test_readme_example_is_right(tmp_path):
    example = README[README.index("F. AN EXAMPLE"):README.index("G. TESTING")]
    paragraphs = example.strip().split("\n\n")
    module = bytes.fromhex(paragraphs[2])
    bits = "".join(re.findall(r"^  ([01 ]+?)  ", paragraphs[4], re.MULTILINE)).replace(" ", "")
    assert bits == "".join(f"{byte:08b}" for byte in module)
    (tmp_path / "example").write_bytes(module)
    assert vitrine("run", "--messages", tmp_path / "example").stdout.decode() == paragraphs[-1].strip() + "\n"
