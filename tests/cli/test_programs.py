"""Programs in a bag: which files count as one, their trials, and running them with the bag alone."""
import random
import re
import shutil
import subprocess
import xml.etree.ElementTree as ElementTree

import pytest
from PIL import Image

from bags import assert_valid, make_bag, problems, read_tree, reseal, sending, views
from support import ROOT, vitrine

EXAMPLES = ROOT / "examples"
FORMATS = {
    "gcd.asm": "RAMM assembly", "double.ram": "RAMM machine language", "multiply.asm": "DVM assembly",
    "buffer.alv": "Alvis model", "pipeline.alvis": "Alvis model in XML", "Hello.mod": "Modula-2 source",
    "Calculator.mod": "Modula-2 source", "kernel": "DVM kernel", "code": "Alvis code", "image": "DVM image",
    "snapshot": "RAMM snapshot", "disk": "Lilith disk", "wide": "RAMM assembly", "object": "Lilith code",
    "licensed": "Modula-2 source", "PC.BootFile": "Lilith code", "boot": "Lilith code",
    "signed": "Alvis code"}


@pytest.fixture(scope="module", name="bag")
def bag_of_programs(tmp_path_factory):
    source = tmp_path_factory.mktemp("programs") / "source"
    source.mkdir()
    for name in [*FORMATS, "Stacks.def", "Stacks.mod"]:
        for example in filter(lambda path: path.parent.name != "uvc", EXAMPLES.glob(f"*/{name}")):
            shutil.copy(example, source)
    for name, built in ("multiply.asm", "kernel"), ("buffer.alv", "code"), ("Calculator.mod", "object"):
        vitrine("build", source / name, "-o", source / built)
    for name, saved in ("multiply.asm", "image"), ("gcd.asm", "snapshot"):
        vitrine("run", source / name, "--max-steps", 3, "--save", source / saved, stdin=b"8 6", status=3)
    vitrine("disk", "new", "--system", source / "disk")
    (source / "wide").write_text((source / "gcd.asm").read_text(), encoding="utf-16", newline="\r\n")
    vitrine("disk", "get", source / "disk", "PC.BootFile", "-o", source / "PC.BootFile")
    shutil.copy(source / "PC.BootFile", source / "boot")
    vitrine("keygen", "-o", source.parent / "own")
    vitrine("sign", source / "buffer.alv", "--key", source.parent / "own.key", "-o", source / "signed")
    licence = "(* " + "No warranty.\n" * 500 + "*)\n"
    (source / "licensed").write_text(licence + (source / "Hello.mod").read_text())
    vitrine("pack", source, "-o", source.parent / "bag")
    return source.parent / "bag"


def rows_of(bag):
    return {path.removeprefix("data/"): row for path, row in views(bag).items()}


def job(*fields):
    """Each field is a line, or the path of a file."""
    lines = [field if isinstance(field, bytes) else b"file %d\n" % field.stat().st_size + field.read_bytes()
             for field in fields]
    return b"\n".join([b"vitrine job 1", *lines, b""])


def test_every_program_is_proved(bag):
    rows = rows_of(bag)
    assert {name: (rows[name]["format"], rows[name]["result"]) for name in FORMATS} == {
        name: (known, "exact") for name, known in FORMATS.items()}
    assert rows["Stacks.mod"]["result"] == "unknown"
    assert sorted(read_tree(bag / "uvc/objects")) == ["Calculator.mod", "pipeline.alvis", "signed"]
    assert (bag / "uvc/objects/signed").read_bytes() == (bag / "data/code").read_bytes()
    assert (bag / "uvc/decoders/source/emulators/src/ramm/core.c").read_bytes() == (
        ROOT / "src/ramm/core.c").read_bytes()
    assert_valid(bag)


def test_restore_copies_programs_and_shows_the_screen_of_a_disk(bag, tmp_path):
    vitrine("restore", bag, "-o", tmp_path / "out")
    vitrine("run", bag / "data/disk", "--type", "", "--screenshot", tmp_path / "direct.png")
    screen, direct = (Image.open(tmp_path / name).convert("L") for name in ("out/disk.png", "direct.png"))
    assert screen.tobytes() == direct.tobytes() and screen.getextrema() == (0, 255)
    (tmp_path / "out/disk.png").unlink()
    assert read_tree(tmp_path / "out") == read_tree(bag / "data")


def test_the_view_of_a_run_is_as_the_schema_says(tmp_path):
    schema = (ROOT / "guest/emulators/run.schema").read_text()
    (tmp_path / "p.ram").write_text("\n".join(re.findall(r"(?m)^    ([0-9?]{4})$", schema)))
    vitrine("view", tmp_path / "p.ram", "-o", tmp_path / "p.xml")
    view = {element.tag: element.text for element in ElementTree.parse(tmp_path / "p.xml").getroot()}
    assert ", ".join(view) in schema
    assert (view["Output"], view["Status"], view["Steps"]) == ("12\n", "0", "6")


def test_the_bags_page_works_with_the_bags_own_emulator(bag, tmp_path):
    page = (bag / "uvc/decoders/programs.txt").read_text(encoding="ascii")
    subprocess.run(["cc", "-O1", bag / "uvc/emulator.c", "-o", tmp_path / "emulator"], check=True)
    for name in "data", "uvc":
        (tmp_path / name).symlink_to(bag / name)
    assert max(map(len, page.splitlines())) < 80
    script = re.search(r'(?s)\{ echo "vitrine job 1".*?< job\n', page)[0]
    shown = subprocess.run(["sh", "-c", "PATH=.:$PATH\n" + script], cwd=tmp_path, capture_output=True)
    assert shown.stdout == b"42\n"


def test_a_job_gives_a_program_input_or_keys(bag):
    lilith, calculator = bag / "uvc/decoders/lilith.uvc", bag / "uvc/objects/Calculator.mod"
    assert vitrine("run", lilith, stdin=job(calculator, b"input 8\n1 2 + =\n")).stdout == vitrine(
        "run", EXAMPLES / "modula/Calculator.mod", stdin=b"1 2 + =\n").stdout
    assert vitrine("run", lilith, stdin=job(rb"type=dir\n", bag / "data/disk")).stdout == vitrine(
        "run", bag / "data/disk", "--type", r"dir\n").stdout


@pytest.mark.parametrize("text, cause", [
    (b"vitrine job 2\n", b"first line"), (job(b"file 99"), b"ends within"), (job(b"file x"), b"size"),
    (job(b"colour=red"), b"colour"), (job(b"file=NOT RAMM"), b"error")])
def test_a_bad_job_is_refused(bag, text, cause):
    assert cause in vitrine("run", bag / "uvc/decoders/ramm.uvc", stdin=text, status=2).stderr


def test_a_module_beside_a_program_comes_before_the_systems(tmp_path):
    bag = make_bag(tmp_path, {
        "a/Main.mod": b"MODULE Main; IMPORT Random, InOut; BEGIN InOut.WriteCard(Random.own, 0) END Main.",
        "a/Random.def": b"DEFINITION MODULE Random; CONST own = 77; END Random.",
        "a/Random.mod": b"IMPLEMENTATION MODULE Random; END Random."})
    result = vitrine("run", bag / "uvc/decoders/lilith.uvc", stdin=job(bag / "uvc/objects/a/Main.mod"))
    assert result.stdout == b"77"
    vitrine("verify", bag)
    (bag / "uvc/objects/a/Main.mod").unlink()
    assert ("uvc/objects/a/Main.mod", "missing") in problems("verify", bag)


def test_other_files_are_not_taken_for_programs(tmp_path):
    noise = random.Random(1)
    files = {"years.txt": b"1984\n2001\n9901\n", "table.txt": b"200 2 7 9\n1 2 3 4\n", "word": b"SUS\n",
             "prose.txt": b"In the end\nadd salt\nand stir,\nor not.\n" * 300, "empty.asm": b"",
             "x86.asm": b"mov ax, 1\nadd ax, bx\nhlt\n", "go.mod": b"module example\n\ngo 1.20\n",
             "a.f90": b"MODULE constants\n  REAL :: pi\nEND MODULE constants\n", "zeros.img": bytes(5000),
             "notes.txt": b"agent Smith (see above) called.\n", "cube.obj": b"v 0 0 0\nv 1 0 0\nf 1 2 1\n",
             "years.csv": b"Year,Rate\n" + b"".join(b"%d,4.2\n" % year for year in range(1970, 2010)),
             "matrix": b"# Facets\n" + b" 1  1  1  1  1\n" * 9,
             "long.asm": b"start:\n" + b"  mov eax, [ebx+4]\n  add eax, 1\n  push eax\n" * 30,
             "radio.ram": b"rtsp://host.invalid/a.rm\n", "samples": b"\0\x40\0\0" + b"\0\x09" * 63 + bytes(2),
             **{f"noise{i}": noise.randbytes(noise.randrange(9000)) for i in range(50)}}
    rows = rows_of(make_bag(tmp_path, files))
    assert [name for name, row in rows.items() if row["result"] != "unknown"] == []


def test_programs_that_cannot_run_are_named(bag, tmp_path):
    vitrine("disk", "new", tmp_path / "blank")
    files = {"cut": (bag / "data/snapshot").read_bytes()[:-9], "blank": (tmp_path / "blank").read_bytes(),
             "Lone.mod": b"MODULE Lone; IMPORT Absent; END Lone.",
             "short": (bag / "data/disk").read_bytes()[:5000000],
             "half": (bag / "data/object").read_bytes()[:101]}
    rows = rows_of(make_bag(tmp_path, files, status=1))
    for name, result, cause in [("cut", "damaged", "checksum"), ("half", "damaged", "byte"),
                                ("short", "damaged", "size"),
                                ("blank", "unsupported", "boot"), ("Lone.mod", "unsupported", "Absent")]:
        assert rows[name]["result"] == result and cause in rows[name]["note"]


@pytest.mark.parametrize("example, right, wrong, name, machine", [
    ("ramm/gcd.asm", "LDA M", "LAD M", "p", "ramm"), ("ramm/double.ram", "1406", "14O6", "p.ram", "ramm"),
    ("dvm/multiply.asm", "KEXIT", "KEXT", "p", "dvm"), ("alvis/totals.alv", "+ n;", "+ k", "p", "alvis"),
    ("alvis/pipeline.alvis", "</alvisproject>", "", "p", "alvis"),
    ("modula/Hello.mod", "MODULE Hello;", "MODULE Hello", "p.mod", "lilith")])
def test_a_program_with_a_mistake_still_gets_its_emulator(tmp_path, example, right, wrong, name, machine):
    bag = make_bag(tmp_path, {name: (EXAMPLES / example).read_text().replace(right, wrong).encode()})
    row = rows_of(bag)[name]
    assert row["format"] == FORMATS.get(example.split("/")[1], "Alvis model")
    assert row["result"] == "unsupported" and ": error: " in row["note"]
    assert [module.stem for module in bag.glob("uvc/decoders/*.uvc")] == [machine]
    vitrine("verify", bag)


def test_a_trial_that_is_too_much_work_is_a_problem_only_under_the_users_limit(bag, tmp_path):
    vitrine("disk", "get", bag / "data/disk", "SYS.edit.OBJ", "-o", tmp_path / "edit")
    vitrine("pack", tmp_path / "edit", "-o", tmp_path / "free")
    assert rows_of(tmp_path / "free")["edit"]["result"] == "unsupported"
    vitrine("pack", tmp_path / "edit", "-o", tmp_path / "bound", "--max-steps", 1000, status=None)
    assert rows_of(tmp_path / "bound")["edit"]["result"] == "limit"


def test_an_emulator_is_built_again_from_the_bags_source(bag, tmp_path):
    if not shutil.which("clang"):
        pytest.skip("needs clang")
    source = shutil.copytree(bag / "uvc/decoders/source/emulators", tmp_path / "source")
    subprocess.run(["sh", "build-ramm.sh"], cwd=source, check=True)
    vitrine("build", source / "ramm.wasm", "-o", tmp_path / "ramm.uvc")
    again, first = (vitrine("run", "--engine", "fast", "--messages", folder / "ramm.uvc",
                            stdin=(bag / "data/gcd.asm").read_bytes()).stdout
                    for folder in (tmp_path, bag / "uvc/decoders"))
    assert again == first


def test_damaged_programs_never_make_an_emulator_fault_or_disagree(bag, tmp_path):
    chance, files = random.Random(7), {}
    for name in sorted(FORMATS.keys() - {"disk"}):
        for copy in range(4):
            damaged = bytearray((bag / "data" / name).read_bytes())
            for _ in range(copy):
                damaged[chance.randrange(len(damaged))] = chance.choice(damaged)
            files[f"{copy}{name}"] = damaged if copy else damaged[:chance.randrange(len(damaged))]
    damaged_bag = make_bag(tmp_path, files, status=1)
    assert {row["result"] for row in rows_of(damaged_bag).values()} == {
        "exact", "unsupported", "damaged", "unknown"}
    vitrine("verify", damaged_bag)


@pytest.mark.parametrize("messages, kind", [
    ([(1, b"run 1"), (2, b"ramm"), (9, b"1234")], "fault"),
    ([(1, b"run 1"), *((tag, b"1234") for tag in range(2, 10))], "differs")])
def test_verify_does_not_trust_the_bags_emulator(tmp_path, messages, kind):
    bag = make_bag(tmp_path, {"p": (EXAMPLES / "ramm/double.ram").read_bytes()})
    (tmp_path / "lie.asm").write_text("Main\n1000\n" + sending(messages))
    vitrine("build", tmp_path / "lie.asm", "-o", bag / "uvc/decoders/ramm.uvc")
    reseal(bag)
    assert problems("verify", bag) == [("data/p", kind)]
