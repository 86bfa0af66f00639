"""What users have stored keeps opening: every bag, snapshot, image and object file in tests/samples."""
import csv
import io
import struct
import tarfile
import wave

import pytest
from PIL import Image

from bags import pixels, read_tree
from support import ENGINES, ROOT, vitrine

SAMPLES = sorted((ROOT / "tests/samples").glob("bag-*.tar.xz"))


def unpacked(sample, folder):
    with tarfile.open(ROOT / "tests/samples" / sample) as archive:
        archive.extractall(folder)
    return folder / "bag"


@pytest.fixture(scope="module", params=SAMPLES, ids=lambda path: path.name)
def bag(request, tmp_path_factory):
    return unpacked(request.param.name, tmp_path_factory.mktemp("sample"))


def rows_of(table):
    return list(csv.DictReader(io.StringIO(table.read_text()), delimiter="\t", quoting=csv.QUOTE_NONE))


def test_the_version_that_pack_writes_has_a_sample(tmp_path):
    (tmp_path / "note").write_text("text")
    vitrine("pack", tmp_path / "note", "-o", tmp_path / "bag")
    info = dict(line.split(": ", 1) for line in (tmp_path / "bag/bag-info.txt").read_text().splitlines())
    assert f"bag-{info['Vitrine-Bag-Version']}.tar.xz" in [path.name for path in SAMPLES]


@pytest.mark.parametrize("engine", ENGINES)
def test_verifies(bag, engine):
    views = sum(row["view_sha256"] != "-" for row in rows_of(bag / "uvc/views.tsv"))
    assert f"{views} files decoded again".encode() in vitrine("verify", bag, "--engine", engine).stdout


def test_version_2_restores_every_kind_of_view(tmp_path):
    bag, out = unpacked("bag-2.tar.xz", tmp_path), tmp_path / "out"
    (bag / "data/empty").rmdir()
    vitrine("restore", bag, "-o", out, "--engine", "fast")
    restored = read_tree(out)
    for name, colour in ("picture.gif.png", b"\xff\0\0\xff"), ("picture.gif.2.png", b"\0\0\xff\xff"):
        assert pixels(restored.pop(name)) == ((4, 3), colour * 12)
    with wave.open(io.BytesIO(restored.pop("sound.wav.wav"))) as sound:
        assert sound.getparams()[:4] == (2, 2, 8000, 16) and sound.readframes(16) == bytes(range(64))
    assert b">0102</Message>" in restored.pop("a.table.xml")
    assert restored == {"letters.tar/1984/a.txt": b"Hello\n", "100%\tsure.txt": b"text\n",
                        "a.table": b"1 2\n", "a.job": b"double\n"}
    assert {path.stat().st_mtime_ns for path in out.iterdir()} == {10**18 + 123} and (out / "empty").is_dir()


def test_version_1_restores_whole(tmp_path):
    bag = unpacked("bag-1.tar.xz", tmp_path)
    vitrine("restore", bag, "-o", tmp_path / "out", "--engine", "fast")
    originals = [path for path in (bag / "data").rglob("*") if path.is_file()]
    assert len(originals) == len([path for path in (tmp_path / "out").rglob("*") if path.is_file()]) > 0
    for original in originals:
        copy = tmp_path / "out" / original.relative_to(bag / "data")
        if original.stem.startswith("picture"):
            expected, restored = Image.open(original), Image.open(f"{copy}.png")
            assert restored.convert("RGBA").tobytes() == expected.convert("RGBA").tobytes()
        else:
            assert copy.read_bytes() == original.read_bytes()


def test_its_conformance_modules_still_run(bag):
    rows = rows_of(bag / "uvc/tests/index.tsv")
    assert rows
    for row in rows:
        module = bag / "uvc/tests" / f"{row['test']}.uvc"
        given = module.with_suffix(".input")
        result = vitrine("run", "--messages", "--engine", "fast", module, status=int(row["status"]),
                         stdin=given.read_bytes() if given.exists() else b"")
        assert result.stdout == module.with_suffix(".expected").read_bytes(), row["test"]


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("machines")
    with tarfile.open(ROOT / "tests/samples/machines-1.tar.xz") as archive:
        archive.extractall(folder)
    return folder


@pytest.mark.parametrize("name, given, printed", [
    ("ramm.vts", b"", b"21\n"),
    ("uvc.vts", b"", b"1\t21\n"),
    ("dvm-144.img", b"9 11", b"99\n"),
    ("dvm-180.img", b"", b"1517\n"),
    ("gcd.ram", b"12 18", b"6\n"),
    ("multiply.dvm", b"6 7", b"42\n"),
    ("lilith.img", b"ab", b"ab001234\n"),
])
def test_a_stored_machine_or_program_runs(stored, name, given, printed):
    assert vitrine("run", stored / name, stdin=given).stdout == printed


def test_a_stored_lilith_has_its_screen_and_disk(stored, tmp_path):
    result = vitrine("run", stored / "lilith.vts", "--type", "b", "--screenshot", tmp_path / "screen.png",
                     "--save-disk", tmp_path / "disk")
    assert result.stdout == b"b001234\n"
    screen = Image.open(tmp_path / "screen.png").convert("L")
    assert screen.histogram()[0] == 1 and screen.getpixel((1, 0)) == 0
    assert vitrine("disk", "get", tmp_path / "disk", "Note.TEXT", "-o", "-").stdout == b"two\nlines\n"


@pytest.mark.parametrize("name", ["ramm.vts", "uvc.vts"])
def test_a_stored_snapshot_has_its_source(stored, name):
    assert b"gcd.asm:" in vitrine("debug", stored / name, stdin=b"backtrace\n").stdout


def test_the_snapshot_version_that_run_writes_has_a_sample(tmp_path):
    vitrine("run", ROOT / "examples/uvc/hello.asm", "--save", tmp_path / "saved")
    version, = struct.unpack_from("<I", (tmp_path / "saved").read_bytes(), 8)
    assert (ROOT / f"tests/samples/machines-{version}.tar.xz").exists()


def test_a_stored_modula_program_goes_on_with_its_files(tmp_path):
    with tarfile.open(ROOT / "tests/samples/console-2.tar.xz") as archive:
        archive.extractall(tmp_path)
    result = vitrine("run", tmp_path / "console.vts", "--folder", tmp_path, stdin=b"2\n")
    assert result.stdout == b"42 argument t\n" and (tmp_path / "log.txt").read_bytes() == b"a\nb"
    report = vitrine("run", tmp_path / "console.vts", stdin=b"32767\n", status=1).stderr
    assert b"error: INTEGER overflow\n  in Stored.0 at Stored:77B" in report  # it was saved without lines
