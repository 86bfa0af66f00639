"""vitrine pack: what goes into a bag, and what bad input and failures leave behind."""
import os
import pty
import resource
import socket
import subprocess

import pytest

from bags import (ODD_NAMES, assert_valid, collection, limit, make_bag, obey_permissions, picture,
                  problems, read_table, read_tree, report, view_digest, views, write_tree)
from support import ENGINES, VITRINE, vitrine

EPOCH = {"SOURCE_DATE_EPOCH": "1000000000"}


@pytest.fixture
def source(tmp_path):
    return write_tree(tmp_path / "source", collection())


def times(root):
    return {path.relative_to(root): path.lstat().st_mtime_ns for path in [root, *root.rglob("*")]}


def assert_refused(source, target, message, **options):
    before = sorted(source.parent.rglob("*"))
    result = vitrine("pack", source, "-o", target, status=2, **options)
    assert message in result.stderr.decode() and not result.stdout
    assert sorted(source.parent.rglob("*")) == before


def test_a_bag_holds_the_tree_and_proof_of_each_view(source, tmp_path):
    (source / ".hidden").write_bytes(b"")
    (source / "empty/folder").mkdir(parents=True)
    for number, path in enumerate([source, *source.rglob("*")]):
        os.utime(path, ns=(0, 10**18 + number))
    files, dated, bag = read_tree(source), times(source), tmp_path / "bag"

    result = vitrine("pack", source, "-o", bag, env=EPOCH)

    assert all(part in result.stdout
               for part in [b"5 files", b"3 files decoded", b"3 of them exact", b"2 files"])
    assert b"\x1b" not in result.stderr
    assert_valid(bag)
    subprocess.run(["sha256sum", "--quiet", "-c", "manifest-sha256.txt", "tagmanifest-sha256.txt"], cwd=bag,
                   check=True)
    assert read_tree(bag / "data") == read_tree(source) == files
    assert times(bag / "data") == times(source) == dated
    info = (bag / "bag-info.txt").read_text().splitlines()
    assert "Bagging-Date: 2001-09-09" in info and "Vitrine-Bag-Version: 2" in info
    assert [(row["format"], row["decoder"], row["checked_against"][:6], row["result"])
            for row in views(bag).values()] == [
        ("", "", "", "unknown"), ("PNG", "png", "libpng", "exact"), ("PNG", "png", "libpng", "exact"),
        ("JPEG", "jpeg", "libjpe", "exact"), ("", "", "", "unknown")]
    assert sorted(os.listdir(tmp_path)) == ["bag", "source"]


def test_a_bags_decoders_give_the_recorded_views_on_its_own_emulator(tmp_path):
    bag = make_bag(tmp_path)
    subprocess.run(["cc", "-std=c99", "-O1", "-o", tmp_path / "emulator", bag / "uvc/emulator.c"], check=True)
    for path in ["data/a.png", "data/trip/c.jpg"]:
        row = views(bag)[path]
        module = bag / f"uvc/decoders/{row['decoder']}.uvc"
        with open(bag / path, "rb") as file:
            lines = subprocess.check_output([tmp_path / "emulator", module], stdin=file).splitlines()
        messages = [(int(tag), int(body, 16).to_bytes(int(bits) // 8, "big"))
                    for tag, bits, body in map(bytes.split, lines) if int(tag) < 0xFFFF0000]
        assert view_digest(messages) == row["view_sha256"]


@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine_makes_the_same_bag(source, tmp_path, engine):
    vitrine("pack", source, "-o", tmp_path / "usual", env=EPOCH)
    assert report("pack", source, "-o", tmp_path / "bag", "--engine", engine, env=EPOCH)["engine"] == engine
    assert read_tree(tmp_path / "bag") == read_tree(tmp_path / "usual")


def test_many_files_need_few_descriptors_and_come_in_order(tmp_path):
    files = {f"{number % 7}/{number}": b"x" * number for number in range(700)}
    files.update({f"{number}/cut.png": picture("PNG", number)[:-30] for number in range(7)})
    source = write_tree(tmp_path / "source", files)
    one, many = [report("pack", source, "-o", tmp_path / jobs, "--jobs", jobs, status=1, env=EPOCH,
                        preexec_fn=limit(resource.RLIMIT_NOFILE, 48)) for jobs in ["1", "500"]]
    assert one == many and one["files"] == 707 and one["problems"] == 7
    assert read_tree(tmp_path / "1") == read_tree(tmp_path / "500")
    assert_valid(tmp_path / "500")


@pytest.mark.parametrize("files, modules", [
    ({}, []), ({"a.txt": b"text"}, []), ({"a": picture("PNG")}, ["png.uvc"])])
def test_only_the_decoders_in_use_go_in(tmp_path, files, modules):
    bag = make_bag(tmp_path, files)
    assert [path.name for path in bag.glob("uvc/decoders/*.uvc")] == modules
    assert_valid(bag)
    vitrine("verify", bag)


@pytest.mark.parametrize("folder, name, stored", [
    ("source", ".", "trip/c.jpg"), (".", "source//", "trip/c.jpg"), ("source/trip", "..", "trip/c.jpg"),
    (".", "source/trip/c.jpg", "c.jpg"), ("source/trip", "c.jpg", "c.jpg")])
def test_spellings_of_the_source(source, tmp_path, folder, name, stored):
    vitrine("pack", name, "-o", f"{tmp_path}/bag/", cwd=tmp_path / folder)
    assert views(tmp_path / "bag")["data/" + stored]["result"] == "exact"
    assert_valid(tmp_path / "bag")


def test_odd_names_survive_and_garble_nothing(tmp_path):
    files = {name + "/" + name: picture("PNG")[:-30] for name in ODD_NAMES}
    source = write_tree(tmp_path / "source", files)
    lines = vitrine("pack", source, "-o", tmp_path / "bag", status=1).stderr.decode().splitlines()
    assert sum("damaged" in line for line in lines) == len(files) and all(map(str.isprintable, lines))
    assert_valid(tmp_path / "bag")
    assert read_tree(tmp_path / "bag/data") == files
    assert report("verify", tmp_path / "bag")["findings"] == []
    assert dict(problems("pack", ".", "-o", "../again", cwd=source)) == {f"./{n}": "damaged" for n in files}


def test_a_tree_deeper_than_the_longest_path(tmp_path):
    step, levels = "d" * 200, 30
    folder = os.open(write_tree(tmp_path / "source", {}), os.O_RDONLY)
    for _ in range(levels):
        os.mkdir(step, dir_fd=folder)
        above, folder = folder, os.open(step, os.O_RDONLY, dir_fd=folder)
        os.close(above)
    with open(os.open("a.png", os.O_WRONLY | os.O_CREAT, dir_fd=folder), "wb") as file:
        file.write(picture("PNG"))
    os.close(folder)
    vitrine("pack", "source", "-o", "cut", cwd=tmp_path, status=2,
            preexec_fn=limit(resource.RLIMIT_FSIZE, 99))
    assert os.listdir(tmp_path) == ["source"]
    vitrine("pack", "source", "-o", "bag", cwd=tmp_path)
    assert list(views(tmp_path / "bag")) == ["data/" + (step + "/") * levels + "a.png"]
    assert report("restore", "bag", "-o", "out", cwd=tmp_path)["views"] == 1


def test_nesting_has_a_limit(tmp_path):
    subprocess.run(["mkdir", "-p", "source" + "/d" * 2049], cwd=tmp_path, check=True)
    try:
        assert b"2048 deep" in vitrine("pack", "source", "-o", "bag", cwd=tmp_path, status=3).stderr
        assert os.listdir(tmp_path) == ["source"]
    finally:
        subprocess.run(["rm", "-r", "source"], cwd=tmp_path, check=True)  # too deep for Python


def test_damaged_files_are_stored_and_reported(tmp_path):
    flipped = bytearray(picture("PNG"))
    flipped[60] ^= 1
    files = {"cut.jpg": picture("JPEG")[:-60], "flipped.png": bytes(flipped), "good.png": picture("PNG")}
    source, bag = write_tree(tmp_path / "source", files), tmp_path / "bag"
    errors = vitrine("pack", source, "-o", bag, status=1).stderr.decode()
    for name in ["cut.jpg", "flipped.png"]:
        row = views(bag)["data/" + name]
        assert (row["result"], row["decoder"], row["view_sha256"]) == ("damaged", "", "") and row["note"]
        assert f"{name}: damaged: {row['note']}" in errors
    assert read_tree(bag / "data") == files and views(bag)["data/good.png"]["result"] == "exact"
    assert_valid(bag)
    vitrine("verify", bag)


def test_a_decoders_warning_is_noted(tmp_path):
    source = write_tree(tmp_path / "source", {"a.png": picture("PNG") + b"trailing bytes"})
    [finding] = report("pack", source, "-o", tmp_path / "bag")["findings"]
    row = views(tmp_path / "bag")["data/a.png"]
    assert (finding["kind"], row["result"], row["note"]) == ("warning", "exact", finding["cause"])


def test_an_unsupported_variant_is_named_and_is_no_failure(tmp_path):
    hierarchical = picture("JPEG").replace(b"\xff\xc0", b"\xff\xc5", 1)
    row = views(make_bag(tmp_path, {"a.jpg": hierarchical}))["data/a.jpg"]
    assert (row["format"], row["result"]) == ("JPEG", "unsupported") and "hierarchical" in row["note"]


@pytest.mark.parametrize("option", [["--max-steps", "50"], ["--max-memory", "1K"]])
def test_a_file_over_a_limit_is_stored(source, tmp_path, option):
    assert problems("pack", "a.png", "-o", "../bag", *option, cwd=source) == [("a.png", "limit")]
    assert_valid(tmp_path / "bag")


def test_links_and_special_files_are_recorded_and_left_out(source, tmp_path, monkeypatch):
    files = read_tree(source)
    outside = write_tree(tmp_path / "outside", {"private": b"not for the bag"})
    links = {"to-file": str(outside / "private"), "to-folder": "../outside", "loop": "loop", "odd": "-"}
    for name, target in links.items():
        os.symlink(target, source / name)
    os.mkfifo(source / "pipe")
    monkeypatch.chdir(source)
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind("socket")
    errors = vitrine("pack", source, "-o", tmp_path / "bag").stderr.decode()
    expected = {name: ("symbolic link", target) for name, target in links.items()}
    expected.update(pipe=("named pipe", ""), socket=("socket", ""))
    assert {path[5:]: (row["kind"], row["target"])
            for path, row in read_table(tmp_path / "bag/uvc/skipped.tsv").items()} == expected
    assert all(f"{name}: note: skipped: a {kind}" in errors for name, (kind, _) in expected.items())
    assert read_tree(tmp_path / "bag/data") == files and len(os.listdir(tmp_path / "bag/data")) == 3
    assert_valid(tmp_path / "bag")


def test_a_source_that_is_a_link_needs_a_slash(source, tmp_path):
    os.symlink("source", tmp_path / "link")
    assert_refused(tmp_path / "link", tmp_path / "bag", "symbolic link")
    assert report("pack", f"{tmp_path}/link/", "-o", tmp_path / "bag")["files"] == 4


def test_sources_that_are_refused(source, tmp_path):
    assert_refused(tmp_path / "absent", tmp_path / "bag", "absent: No such file")
    os.mkfifo(tmp_path / "pipe")
    assert_refused(tmp_path / "pipe", tmp_path / "bag", "named pipe")
    assert_refused(source, tmp_path / "bag", "SOURCE_DATE_EPOCH", env={"SOURCE_DATE_EPOCH": "yesterday"})
    (source / os.fsdecode(b"caf\xe9.txt")).write_bytes(b"")
    assert_refused(source, tmp_path / "bag", "caf\\xe9.txt: misnamed")
    assert problems("pack", ".", "-o", "../bag", cwd=source, status=2) == [("./caf\\xe9.txt", "misnamed")]


@pytest.mark.parametrize("target, message", [
    ("empty", "exists"), ("dangling", "exists"), ("source/a.png", "exists"), (".", "exists"),
    ("source/bag", "inside"), ("source/trip/bag", "inside"), ("alias/bag", "inside"),
    ("absent/bag", "absent")])
def test_targets_that_are_refused(source, tmp_path, target, message):
    (tmp_path / "empty").mkdir()
    os.symlink("nowhere", tmp_path / "dangling")
    os.symlink("source/trip", tmp_path / "alias")
    assert_refused(source, target, message, cwd=tmp_path)


@pytest.mark.parametrize("name", ["b.png", "trip"])
def test_what_cannot_be_read_is_named(source, tmp_path, name):
    (source / name).chmod(0)
    errors = vitrine("pack", source, "-o", tmp_path / "bag", status=2, preexec_fn=obey_permissions).stderr
    (source / name).chmod(0o700)
    assert name.encode() in errors and b"Permission denied" in errors and os.listdir(tmp_path) == ["source"]


def test_a_read_only_and_private_source(source, tmp_path):
    (source / "a.png").chmod(0o400)
    (source / "trip").chmod(0o500)
    vitrine("pack", source, "-o", tmp_path / "bag", preexec_fn=obey_permissions)
    assert (tmp_path / "bag/data/a.png").stat().st_mode & 0o777 == 0o600
    assert (tmp_path / "bag/data/trip").stat().st_mode & 0o777 == 0o700


@pytest.mark.parametrize("size", [10, 1 << 20])
def test_running_out_of_room_at_the_first_file_leaves_nothing(tmp_path, size):
    source = write_tree(tmp_path / "source", {"large": bytes(2 << 20)})
    assert_refused(source, tmp_path / "bag", "File too large", preexec_fn=limit(resource.RLIMIT_FSIZE, size))


def test_a_terminal_gets_a_bar_that_is_taken_away(source, tmp_path):
    screen, terminal = pty.openpty()
    subprocess.run([VITRINE, "pack", source, "-o", tmp_path / "bag"], stdout=subprocess.DEVNULL,
                   stderr=terminal, env={**os.environ, "TERM": "xterm"}, check=True)
    os.write(terminal, b"END")
    shown = b""
    while not shown.endswith(b"END"):
        shown += os.read(screen, 1 << 16)
    os.close(screen)
    os.close(terminal)
    assert b"\rPacking [" in shown and b"0/4 files  a.png" in shown and shown.endswith(b"\r\x1b[KEND")
