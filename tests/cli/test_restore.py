"""vitrine restore: pictures come back through the bag's modules, and nothing is lost or replaced."""
import fcntl
import io
import os
import re
import resource
import signal
import wave
import zipfile

import pytest
from PIL import Image

from bags import (LOOP, ODD_NAMES, collection, edit, grey_dot, interrupt, limit, make_bag, manifest_text,
                  obey_permissions, picture, pixels, problems, read_tree, report, reseal, sending,
                  swap_decoder, view_digest, write_tree)
from support import ENGINES, vitrine


@pytest.fixture
def bag(tmp_path):
    return make_bag(tmp_path)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def new_names(result):
    """Where the files went that could not have their usual names."""
    return {finding["path"][5:]: finding["cause"].removeprefix("restored as ").rpartition(", since")[0]
            for finding in result["findings"] if finding["kind"] == "renamed"}


@pytest.mark.parametrize("engine", ENGINES)
def test_pictures_are_rendered_and_the_rest_is_copied(bag, out, engine):
    before, files = read_tree(bag), collection()
    assert b"3 files rendered" in vitrine("restore", bag, "-o", out, "--engine", engine).stdout
    restored = read_tree(out)
    assert restored.pop("trip/notes.txt") == files.pop("trip/notes.txt")
    assert {name: pixels(png) for name, png in restored.items()} == {
        name + ".png": pixels(original) for name, original in files.items()}
    assert Image.open(out / "trip/c.jpg.png").format == "PNG" and read_tree(bag) == before


def test_without_a_record_times_and_empty_folders_are_the_bags_own(tmp_path, out):
    bag = make_bag(tmp_path, {"a.png": picture("PNG"), **{name: name.encode() for name in ODD_NAMES}})
    (bag / "uvc/attributes.tsv").unlink()
    reseal(bag)
    (bag / "data/empty").mkdir()
    for name in ["a.png", "empty", "case", "."]:
        os.utime(bag / "data" / name, (0, 12345))
    vitrine("restore", bag, "-o", out)
    assert [(out / name).stat().st_mtime for name in ["a.png.png", "empty", "case", "."]] == [12345] * 4
    assert all((out / name).read_bytes() == name.encode() for name in ODD_NAMES)


def test_a_file_that_was_damaged_when_packed_is_copied(tmp_path, out):
    files = {"cut.png": picture("PNG")[:-30]}
    vitrine("restore", make_bag(tmp_path, files, status=1), "-o", out)
    assert read_tree(out) == files


def test_a_plain_bag_is_copied(tmp_path, out):
    payload = {"data/" + name: contents for name, contents in collection().items()}
    tags = {"bagit.txt": b"BagIt-Version: 0.97\nTag-File-Character-Encoding: UTF-8\n",
            "manifest-md5.txt": manifest_text(payload, "md5")}
    vitrine("restore", write_tree(tmp_path / "bag", {**tags, **payload}), "-o", out)
    assert read_tree(out) == collection()


def test_harm_is_reported_and_the_rest_is_restored(bag, out, tmp_path):
    (bag / "data/a.png").write_bytes(picture("PNG", 99))
    (bag / "data/trip/c.jpg").unlink()
    (bag / "data/trip/notes.txt").chmod(0)
    (bag / "data/new").write_bytes(b"new")
    os.symlink(tmp_path / "source", bag / "data/link")
    assert problems("restore", bag, "-o", out, preexec_fn=obey_permissions) == [
        ("data/trip/c.jpg", "missing"), ("data/link", "skipped"), ("data/new", "extra"),
        ("data/a.png", "altered"), ("data/trip/notes.txt", "unreadable")]
    assert sorted(os.listdir(out)) == ["a.png", "b.png.png", "new", "trip"] and not os.listdir(out / "trip")
    assert (out / "a.png").read_bytes() == picture("PNG", 99)


def test_the_module_that_renders_is_the_bags(bag, out):
    swap_decoder(bag, sending(grey_dot(77)))
    edit(bag / "uvc/views.tsv", rb"\tpng\t\w+", b"\tpng\t" + view_digest(grey_dot(77)).encode())
    reseal(bag)
    vitrine("restore", bag, "-o", out)
    assert pixels((out / "a.png.png").read_bytes()) == ((1, 1), bytes([77, 77, 77, 255]))


@pytest.mark.parametrize("instructions, kind", [
    (sending(grey_dot(77)), "differs"), (sending(grey_dot(77)[:-1]), "fault"), (LOOP, "limit")], ids=range(3))
def test_a_wrong_or_half_picture_gives_way_to_the_original(tmp_path, out, instructions, kind):
    files = {"a.png": picture("PNG")}
    bag = make_bag(tmp_path, files)
    swap_decoder(bag, instructions)
    errors = vitrine("restore", bag, "-o", out, "--max-steps", 10000, status=1).stderr.decode()
    assert f"data/a.png: {kind}" in errors and "copied in place of its rendering" in errors
    assert read_tree(out) == files


def test_names_that_collide_or_grow_too_long_lose_nothing(tmp_path, out):
    long = "\u5199" * 84
    pictures = {name: picture("PNG", name) for name in ["a", "b", "c", "c.png", long + "1", long + "2"]}
    others = {"a.png": b"text", "a~2.png": b"in the way", "b.png/inner": b"more text"}
    bag = make_bag(tmp_path, {**pictures, **others})
    renamed = new_names(report("restore", bag, "-o", out, "--jobs", 4))
    assert set(renamed) == {"a", "b", long + "1", long + "2"} and renamed["a"] != "a~2.png"
    restored = read_tree(out)
    assert all(pixels(restored.pop(renamed.get(name, name + ".png"))) == pixels(original)
               for name, original in pictures.items())
    assert restored == others
    vitrine("restore", bag, "-o", tmp_path / "again", "--jobs", 1)
    assert read_tree(tmp_path / "again") == read_tree(out)


def test_a_copy_does_not_take_the_place_of_another_files_picture(tmp_path, out):
    bag = make_bag(tmp_path, {"a": picture("PNG", 1), "a.png": picture("PNG", 2)})
    (bag / "data/a.png").write_bytes(b"ruined")
    renamed = new_names(report("restore", bag, "-o", out, status=1))
    assert pixels((out / "a.png").read_bytes()) == pixels(picture("PNG", 1))
    assert (out / renamed["a.png"]).read_bytes() == b"ruined"


@pytest.mark.parametrize("name, target, message", [
    ("bag", "source", "exists"), ("bag", "bag/out", "inside"), ("bag", "bag/data/trip/out", "inside"),
    ("source", "out", "not a bag"), ("absent", "out", "No such file")])
def test_refusals_change_nothing(bag, tmp_path, name, target, message):
    before = sorted(tmp_path.rglob("*"))
    assert message in vitrine("restore", name, "-o", target, cwd=tmp_path, status=2).stderr.decode()
    assert sorted(tmp_path.rglob("*")) == before


@pytest.mark.parametrize("contents", [picture("PNG"), bytes(500)], ids=["rendered", "copied"])
def test_running_out_of_room_leaves_nothing(tmp_path, out, contents):
    bag = make_bag(tmp_path, {"a": contents})
    result = vitrine("restore", bag, "-o", out, status=2, preexec_fn=limit(resource.RLIMIT_FSIZE, 99))
    assert b"File too large" in result.stderr and sorted(os.listdir(tmp_path)) == ["bag", "source"]


def test_a_signal_does_not_wait_for_an_endless_decoder(bag, out, tmp_path):
    swap_decoder(bag, sending(grey_dot(77)).replace("STOP\n", LOOP))
    arguments = ["restore", bag, "-o", out, "--engine", "fast", "--max-steps", 10**18, "--jobs", 1]
    assert b"interrupted" in interrupt(arguments, signal.SIGINT, tmp_path, "trip")
    assert sorted(os.listdir(tmp_path)) == ["bag", "decoder.asm", "source"]


def test_the_next_run_removes_what_a_kill_left(bag, out, tmp_path):
    sound = (bag / "uvc/decoders/png.uvc").read_bytes()
    swap_decoder(bag, LOOP)
    arguments = ["restore", bag, "-o", out, "--engine", "fast", "--max-steps", 10**18]
    interrupt(arguments, signal.SIGKILL, tmp_path, "trip")
    (draft,) = tmp_path.glob(".vitrine-*")
    (bag / "uvc/decoders/png.uvc").write_bytes(sound)
    reseal(bag)
    held = os.open(draft, os.O_RDONLY)
    fcntl.flock(held, fcntl.LOCK_EX)  # as a run that is still at work
    vitrine("restore", bag, "-o", out)
    os.close(held)
    assert (draft / "trip").is_dir()
    first = out.rename(tmp_path / "first")
    vitrine("restore", bag, "-o", out)
    assert read_tree(out) == read_tree(first) and not list(tmp_path.glob(".vitrine-*"))


def pages(*seeds):
    first, *rest = [Image.open(io.BytesIO(picture("PNG", seed))) for seed in seeds]
    file = io.BytesIO()
    first.save(file, "TIFF", save_all=True, append_images=rest)
    return file.getvalue()


def sound_of(frames):
    file = io.BytesIO()
    with wave.open(file, "wb") as writer:
        writer.setparams((1, 2, 8000, 0, "NONE", ""))
        writer.writeframes(frames)
    return file.getvalue()


def zip_of(contents):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as writer:
        writer.writestr("in", contents)
    return file.getvalue()


def test_pages_sounds_and_folders_that_want_one_name_all_come_back(tmp_path, out):
    files = {"p": pages(1, 2, 3, 4, 5), "p.2": picture("PNG", 6), "p.3.png": zip_of(b"zipped"),
             "p.4.png": b"text", "p.5.png": picture("PNG", 7), "s": sound_of(b"ab"), "s.wav/in": b"filed",
             "t": sound_of(b"cd"), "t.wav": sound_of(b"ef")}
    notes = report("restore", make_bag(tmp_path, files), "-o", out)["findings"]
    moved = [re.match("restored as (.*), since the usual name is taken", note["cause"])[1] for note in notes]
    assert [re.sub("~[0-9]+", "~", name) for name in moved] == ["p~.2.png", "p~.3.png", "p~.4.png", "s~.wav"]
    restored = read_tree(out)
    for seed, name in enumerate(["p.png", *moved[:3], "p.5.png", "p.2.png", "p.5.png.png"], 1):
        assert pixels(restored.pop(name)) == pixels(picture("PNG", seed))
    for name, frames in {moved[3]: b"ab", "t.wav": b"cd", "t.wav.wav": b"ef"}.items():
        assert wave.open(io.BytesIO(restored.pop(name))).readframes(9) == frames
    assert restored == {"p.3.png/in": b"zipped", "p.4.png": b"text", "s.wav/in": b"filed"}


def test_verify_foresees_a_rendering_that_cannot_be_made(bag, out):
    edit(bag / "uvc/views.tsv", rb"(data/a.png\t.*\t)png\t", rb"\1folder\t")
    reseal(bag)
    assert problems("verify", bag) == problems("restore", bag, "-o", out) == [("data/a.png", "fault")]
    assert (out / "a.png").read_bytes() == collection()["a.png"]


@pytest.mark.parametrize("name", ["uvc/attributes.tsv", "uvc/objects/a.png"])
def test_a_tag_file_that_decides_the_result_must_be_sealed(bag, name):
    if name == "uvc/attributes.tsv":
        edit(bag / "tagmanifest-sha256.txt", rb".*attributes.tsv\n", b"")
    else:
        write_tree(bag / "uvc/objects", {"a.png": collection()["a.png"]})
    assert problems("verify", bag) == [(name, "extra")]


def test_a_bag_names_the_limit_that_it_needs_and_cannot_raise_it(tmp_path, out):
    (tmp_path / "slow.asm").write_text("Main\n1000\n" + "LOADC 1001 9 8 1\n" * 200 + sending(grey_dot(7)))
    vitrine("build", tmp_path / "slow.asm", "-o", tmp_path / "slow.uvc")
    source, bag = write_tree(tmp_path / "source", {"a": b""}), tmp_path / "bag"
    vitrine("pack", source, "-o", bag, "--decoder", tmp_path / "slow.uvc", "--max-steps", 900,
            "--max-output", "1G")
    advice = b"was packed with --max-steps 900 --max-output 1073741824;"
    assert advice in vitrine("verify", bag, "--max-steps", 100, status=3).stderr
    assert advice in vitrine("restore", bag, "-o", out, "--max-steps", 100, status=1).stderr
    assert not vitrine("verify", bag).stderr
    swap_decoder(bag, LOOP)
    (bag / "uvc/decoders/png.uvc").replace(bag / "uvc/decoders/slow.uvc")
    edit(bag / "bag-info.txt", b"Steps: 900", b"Steps: %d" % 10**18)
    reseal(bag)
    assert problems("verify", bag, "--engine", "fast", status=3) == [("data/a", "limit")]
