"""vitrine pack after a kill, a signal, a power cut or a full disk: it resumes, and ends with the same bag."""
import fcntl
import json
import os
import re
import resource
import shutil
import signal
import subprocess
import threading

import pytest

from bags import interrupt, limit, picture, read_tree, write_tree
from drafts import EPOCH, assert_as_unbroken, make_source, pack, read_journal, snapshot, stamp, write_journal
from support import VITRINE, unsanitized, vitrine

FILES = 17


@pytest.fixture
def source(tmp_path):
    source = make_source(tmp_path)
    (source / "z-large").write_bytes(bytes(3 << 20))
    return source


@pytest.fixture
def draft(source, tmp_path):
    """Holds all but the last file."""
    errors = pack(source, "-j1", status=2, preexec_fn=limit(resource.RLIMIT_FSIZE, 2 << 20)).stderr
    assert b"z-large: File too large" in errors and b".vitrine-bag.draft: note: kept" in errors
    assert sorted(os.listdir(tmp_path)) == [".vitrine-bag.draft", "source"]
    return tmp_path / ".vitrine-bag.draft"


def resume(source, *options):
    """How many files were reused, copied and examined."""
    errors = pack(source, *options).stderr.decode()
    return tuple(map(int, re.search(r"reused (\d+) of .* copied (\d+) and examined (\d+)", errors).groups()))


def test_only_the_rest_is_done_and_all_is_reported(source, draft, tmp_path):
    before = (draft / "bag/data/a.png").stat()
    resumed = json.loads(pack(source, "--json").stdout)
    assert (tmp_path / "bag/data/a.png").stat().st_ctime_ns == before.st_ctime_ns
    assert_as_unbroken(source)
    unbroken = json.loads(pack(source, "--json", name="again").stdout)
    assert resumed["findings"].pop()["kind"] == "resumed"
    assert resumed == {**unbroken, "reused": FILES - 1} and unbroken["reused"] == 0


@unsanitized
@pytest.mark.skipif(not shutil.which("strace"), reason="strace is not installed")
@pytest.mark.parametrize("call, count", [
    ("mkdirat", 1), ("mkdirat", 2), ("mkdirat", 4), ("fsync", 1), ("ftruncate", 1), ("write", 1),
    ("write", 2), ("write", 9), ("utimensat", 7), ("utimensat", 17), ("syncfs", 1), ("renameat2", 1),
    ("unlinkat", 1), ("unlinkat", 2), ("unlinkat", 3)])
def test_a_kill_at_a_call_to_the_system(source, tmp_path, call, count):
    killed = subprocess.run(["strace", "-fo", os.devnull, f"-etrace={call}",
                             f"-einject={call}:signal=KILL:when={count}", VITRINE, "pack", source, "-j1",
                             "-o", tmp_path / "bag"], env={**os.environ, **EPOCH}, capture_output=True)
    if b"ptrace" in killed.stderr.lower():
        pytest.skip("this system does not let strace work")
    assert killed.returncode == -signal.SIGKILL
    assert (tmp_path / "bag").exists() == (call == "unlinkat")
    pack(source, status=2 if call == "unlinkat" else 1)
    assert_as_unbroken(source)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_a_signal_keeps_the_work(source, tmp_path, number):
    os.truncate(source / "z-large", 64 << 30)
    errors = interrupt(["pack", source, "-j1", "-o", tmp_path / "bag"], number, tmp_path, "bag/data/z-large")
    os.truncate(source / "z-large", 10)
    assert number == signal.SIGKILL or b"run the same command to resume" in errors
    assert resume(source) == (FILES - 1, 1, 1)
    assert_as_unbroken(source)


def test_a_disk_that_fills_up(source, tmp_path):
    (tmp_path / "disk").mkdir()
    script = """mount -t tmpfs -o size=2m none disk || exit 77
        "$0" pack source -j1 -o disk/bag; echo "status $?" >&2
        mount -o remount,size=64m disk && "$0" pack source -o disk/bag; cp -a disk/bag bag"""
    result = subprocess.run(["unshare", "-rm", "sh", "-c", script, VITRINE], cwd=tmp_path, text=True,
                            capture_output=True, env={**os.environ, **EPOCH})
    if result.returncode == 77 or result.stderr.startswith("unshare:"):
        pytest.skip("this system lets no test mount a small disk")
    assert re.search(f"No space left on device\nstatus 2\n.*reused {FILES - 1} of", result.stderr, re.S)
    assert_as_unbroken(source)


def test_changes_to_the_source_are_noticed(source, draft):
    times = (source / "notes/1.txt").stat()
    (source / "notes/1.txt").write_bytes(b"x")
    os.utime(source / "notes/1.txt", ns=(times.st_atime_ns, times.st_mtime_ns))
    (source / "b.png").chmod(0o640)
    (source / "notes").chmod(0o750)
    (source / "new.png").write_bytes(picture("PNG", 9))
    (source / "notes/2.txt").unlink()
    write_tree(source / "notes/2.txt", {"inside": b"was a file"})
    shutil.rmtree(source / "trip")  # and with it the need for the JPEG decoder
    (source / "trip").write_bytes(b"was a folder")
    errors = pack(source).stderr.decode()
    assert "source/trip/c.jpg: note: removed" in errors and "reused 11 of 17" in errors
    assert "copied 6 and examined 5" in errors
    assert_as_unbroken(source)


def test_other_limits_keep_the_copies_and_not_the_rows(source, draft):
    assert resume(source, "--max-steps", 50) == (0, 1, FILES)
    assert_as_unbroken(source, "--max-steps", 50)


def test_options_that_decide_no_row_lose_nothing(source, draft):
    assert resume(source, "--engine", "fast", "--info", "Contact-Name=Ada") == (FILES - 1, 1, 1)
    assert_as_unbroken(source, "--info", "Contact-Name=Ada")


def test_harm_to_the_draft_is_mended(source, draft):
    (draft / "bag/data/notes/1.txt").write_bytes(b"?")
    (draft / "bag/data/a.png").unlink()
    (draft / "bag/data/a.png").symlink_to(source / "b.png")
    (draft / "bag/data/stray").write_bytes(b"")
    os.utime(draft / "bag/data/b.png")
    before = read_tree(source)
    assert resume(source) == (FILES - 3, 3, 1) and read_tree(source) == before
    assert_as_unbroken(source)


@pytest.mark.parametrize("synced", [False, True])
def test_only_a_sync_vouches_for_a_copy(source, draft, tmp_path, synced):
    """After a power cut a file can have its size and times, and zeros for its data."""
    copy, journal = draft / "bag/data/trip/notes.txt", draft / "pack-1-of-1.journal"
    copy.write_bytes(bytes(11))
    lines = [line for line in read_journal(journal) if synced or line[0] != "synced"]
    next(line for line in lines if "trip/notes.txt" in line)[2] = str(stamp(copy))
    write_journal(journal, lines)
    pack(source, "-j1", status=2, preexec_fn=limit(resource.RLIMIT_FSIZE, 2 << 20))
    pack(source)
    assert (tmp_path / "bag/data/trip/notes.txt").read_bytes() == (bytes(11) if synced else b"It rained.\n")


@pytest.mark.parametrize("harm", [lambda rest: rest[:90], lambda rest: bytes(99) + rest[99:],
                                  lambda rest: rest.replace(b"unknown", b"damaged", 1)],
                         ids=["cut", "zeros", "altered"])
def test_a_journal_ends_at_its_first_torn_line(source, draft, harm):
    journal = draft / "pack-1-of-1.journal"
    lines = journal.read_bytes().splitlines(keepends=True)
    fifth = next(i for i, line in enumerate(lines) if b"notes/1.txt" in line)
    journal.write_bytes(b"".join(lines[:fifth]) + harm(b"".join(lines[fifth:])))
    assert resume(source) == (4, FILES - 4, FILES - 4)
    assert_as_unbroken(source)


def test_a_journal_of_a_later_release_is_left_alone(source, draft):
    write_journal(draft / "pack-1-of-1.journal", [["vitrine-journal", "2"]])
    before = snapshot(draft)
    assert b"journal of version 2" in pack(source, status=2).stderr and snapshot(draft) == before


def test_two_runs_cannot_share_a_draft(source, draft):
    before = snapshot(draft)
    with open(draft / "vitrine-draft.lock", "r+") as lock:
        fcntl.lockf(lock, fcntl.LOCK_EX, 1)
        assert b"another run of pack is still at work" in pack(source, status=2).stderr
    assert snapshot(draft) == before


@pytest.mark.parametrize("kind", ["folder", "file", "link"])
def test_what_only_has_the_name_of_a_draft_is_left_alone(source, tmp_path, kind):
    place, mine = tmp_path / ".vitrine-bag.draft", {"bag/data/mine": b"mine", "pack-1-of-1.journal": b"mine"}
    if kind == "link":
        place.symlink_to(write_tree(tmp_path / "elsewhere", {**mine, "vitrine-draft.lock": b""}))
    else:
        write_tree(place, mine) if kind == "folder" else place.write_bytes(b"mine")
    before = read_tree(tmp_path)
    assert b"is not a draft of yours" in pack(source, status=2).stderr and read_tree(tmp_path) == before


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a folder away")
def test_the_draft_of_another_user_is_left_alone(source, draft, tmp_path):
    os.chown(draft, 12345, -1)
    before = read_tree(tmp_path)
    assert b"is not a draft of yours" in pack(source, status=2).stderr and read_tree(tmp_path) == before


def test_a_draft_cannot_be_its_own_source(draft, tmp_path):
    before = snapshot(draft)
    assert b"inside its draft" in vitrine("pack", draft / "bag", "-o", tmp_path / "bag", status=2).stderr
    assert snapshot(draft) == before


def test_a_bag_with_the_longest_name_has_a_draft_too(source):
    pack(source, "-j1", name="n" * 255, status=2, preexec_fn=limit(resource.RLIMIT_FSIZE, 2 << 20))
    assert b"reused 16 of" in pack(source, name="n" * 255).stderr


def test_a_file_that_changes_while_it_is_read_costs_the_others_nothing(source, tmp_path):
    done = threading.Event()
    with open(source / "busy", "wb", buffering=0) as file:
        def scribble():
            while not done.wait(0.001):
                file.write(b"x")

        file.truncate(128 << 20)
        writer = threading.Thread(target=scribble)
        writer.start()
        try:
            errors = pack(source, status=2).stderr
        finally:
            done.set()
            writer.join()
        file.truncate(10)
    assert b"busy: changed: it changed while it was read" in errors and not (tmp_path / "bag").exists()
    assert resume(source) == (FILES, 1, 1)
    assert_as_unbroken(source)


def test_verify_tells_of_a_draft(draft, tmp_path):
    assert b"bag: is not made yet" in vitrine("verify", tmp_path / "bag", status=2).stderr
    assert b"No such file" in vitrine("verify", tmp_path / "other", status=2).stderr


def test_what_changes_behind_the_reading_is_reported(tmp_path):
    source = write_tree(tmp_path / "source", {"a": b"first", "b": b"same", "gone": b"kept"})
    write_tree(source / "z", {f"{number:0200}.png": picture("PNG")[:-30] for number in range(400)})
    command = [VITRINE, "pack", source, "-o", tmp_path / "bag", "--engine", "fast", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, bufsize=0) as process:
        said = b""
        while b"damaged" not in said[-1024:]:  # the findings that follow fill the pipe, which holds pack up
            said += process.stdout.read(512) or pytest.fail("no damage was reported")
        (source / "a").write_bytes(b"second")
        (source / "new").touch()
        (source / "gone").unlink()
        os.link(source / "b", tmp_path / "backup")
        findings = json.loads(said + process.stdout.read())["findings"]
    assert [(found["path"], found["problem"]) for found in findings if found["kind"] == "changed"] == [
        (f"{source}/a", True), (f"{source}/new", True)]
    assert (tmp_path / "bag/data/a").read_bytes() == b"first" and (tmp_path / "bag/data/gone").exists()
