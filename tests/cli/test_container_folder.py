"""The rendering of a container as a folder: nothing outside it, nothing lost, whatever the view says."""
import os
import stat
import struct
import tarfile

import pytest

from bags import make_bag, picture, pixels, report
from container_support import TIME, link, snapshot, tar_member, tar_of, unpack, zip_member, zip_of
from sound_support import chunk, fmt, riff
from support import vitrine
from test_view_decoders import module

MEMBER, NAME, DATA, GAP, ASIDE, SIZE, MODIFIED = 2, 3, 4, 5, 6, 16, 21


@pytest.fixture
def inner(tmp_path):
    """A folder to work in, beside a file that must stay as it is, and alone."""
    (tmp_path / "inner").mkdir()
    (tmp_path / "secret").write_bytes(b"kept")
    yield tmp_path / "inner"
    assert sorted(os.listdir(tmp_path)) == ["inner", "secret"]
    assert sorted(os.listdir(tmp_path / "inner")) == ["file", "out"]
    assert (tmp_path / "secret").read_bytes() == b"kept" and (tmp_path / "secret").stat().st_nlink == 1


def test_paths_that_lead_outside(inner):
    absolute = str(inner.parent / "secret")
    found, remarks = unpack(inner, tar_of(tar_member("../../secret", b"1"), tar_member(absolute, b"2"),
                                          tar_member("a/../.././b//c", b"3"), tar_member("..", b"4")))
    assert {path: data for path, data in found.items() if data} == {
        "secret": b"1", absolute[1:]: b"2", "a/b/c": b"3", "file": b"4"}
    assert "'../../secret' became 'secret', since its path has '..'" in remarks and "absolute" in remarks
    found, _ = unpack(inner, zip_of(zip_member(b"..\\..\\secret", b"1"), zip_member(b"..\0/x", b"2")))
    assert found == {"secret": b"1", ".._": None, ".._/x": b"2"}


def test_links_that_lead_outside(inner):
    outside = str(inner.parent)
    found, remarks = unpack(inner, tar_of(
        link("up", "../.."), tar_member("up/secret", b"1"), link("root", outside), link("d/top", ".."),
        link("chain", "d/top/.."), link("hard", "../../secret", tarfile.LNKTYPE),
        link("moved", "d/top", tarfile.LNKTYPE), link("alias", "d"), tar_member("alias/x", b"2")))
    assert found == {"up~1": b"../..", "up": None, "up/secret": b"1", "root": outside.encode(), "d": None,
                     "d/top": "..", "chain": b"d/top/..", "hard": b"../../secret", "moved": b"d/top",
                     "alias~2": "d", "alias": None, "alias/x": b"2"}
    assert "the symbolic link 'root' became a file that holds its target's path" in remarks


def test_clashes_lose_nothing(inner):
    found, remarks = unpack(inner, tar_of(
        tar_member("a~1.txt", b"0"), tar_member("a.txt", b"1"), tar_member("./a.txt", b"2"),
        link("a.txt", "a.txt", tarfile.LNKTYPE), tar_member("b", b"3"), tar_member("b/c", b"4"),
        tar_member("b", b"5"), link("d", "a.txt"), tar_member("d", b"6")))
    assert found == {"a~1.txt": b"0", "a~2.txt": b"1", "a.txt": b"2", "b~3": b"3", "b": None, "b/c": b"4",
                     "b~4": b"5", "d~5": "a.txt", "d": b"6"}
    assert "'a.txt' became 'a~2.txt', since a later member has its name" in remarks
    found, remarks = unpack(inner, tar_of(*(tar_member("same", b"%d" % number) for number in range(200))))
    assert len(set(found.values())) == 200 and "more such changes" in remarks


def test_long_names(inner):
    long = "é" * 200
    found, remarks = unpack(inner, tar_of(tar_member(f"{long}/{long}1.txt", b"1"),
                                          tar_member(f"{long}/{long}2.txt", b"2")))
    assert sorted(data for path, data in found.items() if path.endswith(".txt")) == [b"1", b"2"]
    assert len(found) == 3 and "too long" in remarks


def test_modes_devices_and_times(inner):
    found, remarks = unpack(inner, tar_of(
        tar_member("shut", kind=tarfile.DIRTYPE, mode=0o2000, mtime=5), tar_member("other", mode=0),
        tar_member("shut/deep/run", mode=0o6700, mtime=1.5), tar_member("null", kind=tarfile.CHRTYPE),
        tar_member("pipe", kind=tarfile.FIFOTYPE)))
    assert sorted(found) == ["other", "shut", "shut/deep", "shut/deep/run"]
    info = {path: (inner / "out" / path).stat() for path in found}
    assert [stat.S_IMODE(info[path].st_mode) for path in ("shut", "other", "shut/deep/run")] == [
        0o700, 0o600, 0o700]
    assert [info[path].st_mtime for path in ("shut", "other", "shut/deep/run")] == [5, TIME, 1.5]
    assert info["shut/deep"].st_mtime == (inner / "file").stat().st_mtime
    assert "the character device 'null' is left out; the named pipe 'pipe' is left out" in remarks


def test_restore_reports_what_it_changed(tmp_path):
    bag = make_bag(tmp_path, {"a.zip": zip_of(zip_member(b"../../b", b"1"))})
    findings = report("restore", bag, "-o", tmp_path / "out")["findings"]
    assert snapshot(tmp_path / "out") == {"a.zip": None, "a.zip/b": b"1"}
    assert [finding["path"] for finding in findings if "'../../b'" in finding["cause"]] == ["data/a.zip"]


def member(kind, name=b"a"):
    return [(MEMBER, struct.pack(">I", kind)), (NAME, name)]


def long(*values):
    return struct.pack(f">{len(values)}Q", *values)


@pytest.mark.parametrize("messages, for_ever, status, cause", [
    ([(DATA, b"x")], None, 1, "(Data) out of place"),
    (member(2) + [(DATA, b"x")], None, 1, "(Data) out of place"),
    (member(1) + [(DATA, b"x"), (SIZE, long(1))], None, 1, "(Size) out of place"),
    (member(1) + [(NAME, b"b")], None, 1, "(Name) out of place"),
    (member(1)[:1], None, 1, "no Name"),
    (member(3), None, 1, "no Target"),
    (member(8), None, 1, "malformed message of type 2"),
    (member(1, b"\xff"), None, 1, "malformed message of type 3"),
    (member(1) + [(MODIFIED, long(0, 10**9))], None, 1, "malformed message of type 21"),
    ([(ASIDE, b"no zero")], None, 1, "malformed message of type 6"),
    (member(1) + [(SIZE, long(2)), (DATA, b"x")], None, 1, "another size"),
    (member(1) + [(GAP, long(2**64 - 1))], None, 3, "past the limit of 256 MiB"),
    (member(1), [(GAP, long(1 << 20))], 3, "past the limit of 256 MiB"),
    ([], member(7), 3, "members are past the limit of 262145"),
])
def test_a_module_is_held_to_the_schema(tmp_path, messages, for_ever, status, cause):
    decoder = module(tmp_path, [(1, b"container 1")] + messages, for_ever)
    assert cause in unpack(tmp_path, b"any file", "--decoder", decoder, "--engine", "fast", status=status)[1]


def test_a_container_is_no_picture(tmp_path):
    (tmp_path / "a.zip").write_bytes(zip_of())
    assert b"folder" in vitrine("view", tmp_path / "a.zip", "-o", tmp_path / "a.png", status=2).stderr


def test_the_bag_has_the_decoders_that_members_need(tmp_path):
    wavelets, sound = picture("JPEG2000"), riff(fmt(), chunk(b"data", bytes(8)))
    files = {"a.zip": zip_of(zip_member(b"scan", picture("TIFF")), zip_member(b"b.png", b"no picture"),
                             zip_member(b"c", wavelets), zip_member(b"d", wavelets)),
             "b.tar": tar_of(tar_member("a", sound), tar_member("empty.gif"))}
    bag = make_bag(tmp_path, files)
    assert {path.stem for path in bag.glob("uvc/decoders/*.uvc")} == {"zip", "tar", "tiff", "jpeg2000", "wav"}
    assert "bytes, with TIFF, JPEG 2000\n" in (bag / "uvc/views.tsv").read_text()
    vitrine("restore", bag, "-o", tmp_path / "out")
    vitrine("view", tmp_path / "out/a.zip/scan", "--decoder", bag / "uvc/decoders/tiff.uvc", "-o",
            tmp_path / "scan.png")
    assert pixels((tmp_path / "scan.png").read_bytes()) == pixels(picture("TIFF"))
    assert not report("verify", bag)["findings"]
