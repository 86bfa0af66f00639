"""The tar and gzip decoders, on the files of GNU tar, bsdtar, gzip and Python."""
import gzip
import os
import random
import struct
import subprocess
import tarfile
import zlib

import pytest

from bags import make_bag, packed_rows
from container_support import (TIME, assert_exact, deflate, link, needs, prose, run_tool,
                               sample_tree, snapshot, tagged, tar_member, tar_of, unpack, zip_member, zip_of)
from support import BUILD, ENGINES, vitrine

SMALL = tar_of(tar_member("a", b"one"), tar_member("b", prose(900)))
SPARSE = {"GNU.sparse.map": "3,1", "GNU.sparse.size": "9"}
SMALL_FILES = {"a": b"one", "b": prose(900)}


def tools(*lines):
    return [pytest.param(line.split(), marks=needs(line.split()[0]), id=line) for line in lines]


@pytest.mark.parametrize("command", tools("tar --format=v7", "tar --format=ustar", "tar --format=oldgnu",
                                          "tar --format=gnu -V label", "tar --format=posix", "tar -z",
                                          "tar -g ../state", "bsdtar --format=pax"))
def test_the_usual_tools(tmp_path, command):
    tree = sample_tree(tmp_path / "tree")
    os.link(tree / "a/prose", tree / "a/twin")
    os.utime(tree / "a", (TIME, TIME))
    made = run_tool(tree, *command, "-cf", "-", "a", env={**os.environ, "LC_ALL": "C.UTF-8"})
    assert unpack(tmp_path, made) == (snapshot(tree), "")
    assert {path.lstat().st_mtime for path in (tmp_path / "out").rglob("*")} == {TIME}
    assert (tmp_path / "out/a/twin").samefile(tmp_path / "out/a/prose")
    assert_exact(tmp_path, made)


@pytest.mark.parametrize("command", tools("tar --format=gnu", "tar --format=posix --sparse-version=0.0",
                                          "tar --format=posix --sparse-version=0.1", "tar --format=posix"))
def test_sparse_files(tmp_path, command):
    (tmp_path / "tree").mkdir()
    for name, stretches, size in ("many", 40, 3 << 20), ("ends with data", 2, 0), ("none", 0, 1 << 20):
        with open(tmp_path / "tree" / name, "wb") as file:
            file.truncate(size)
            for number in range(stretches):
                os.pwrite(file.fileno(), prose(700, number % 2), 9000 + 70_000 * number)
    made = run_tool(tmp_path / "tree", *command, "-S", "--hole-detection=raw", "-cf", "-", ".")
    assert len(made) < 1 << 20
    assert unpack(tmp_path, made) == (snapshot(tmp_path / "tree"), "")
    assert_exact(tmp_path, made)
    assert "past the limit" in unpack(tmp_path, made, "--max-output", "4M", status=3)[1]


@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine(tmp_path, engine):
    for file in SMALL, gzip.compress(SMALL):
        assert unpack(tmp_path, file, "--engine", engine)[0] == SMALL_FILES


@pytest.mark.parametrize("format", [tarfile.GNU_FORMAT, tarfile.PAX_FORMAT])
def test_what_the_header_has_no_room_for(tmp_path, format):
    long = "folder/" * 60 + "é"
    file = tar_of(tar_member(long, b"x", uid=1 << 40, gid=7, uname="zoë", gname="staff", mtime=-86400),
                  link("link", long), tar_member("caf\udce9", mtime=1 << 34),
                  tar_member("disk", kind=tarfile.BLKTYPE, devmajor=8, devminor=1), format=format)
    _, first, second, third, device = tagged(tmp_path, file)
    assert [first[tag] for tag in ("Name", "Owner", "Group", "OwnerName", "GroupName", "Modified")] == [
        long, str(1 << 40), "7", "zoë", "staff", "-86400 0"]
    assert (second["Member"], second["Target"], device["Member"], device["Device"]) == ("3", long, "6", "8 1")
    assert (third["Name"], third["RawName"], third["Modified"]) == ("café", "636166e9", f"{1 << 34} 0")
    assert_exact(tmp_path, file)


def test_pax_records(tmp_path):
    records = {"mtime": "-1.25", "atime": "2.0000000019", "comment": "Hm", "SCHILY.xattr.user.a": "b\n=c"}
    file = tar_of(tar_member("a", pax_headers=records), tar_member("b", pax_headers={"uname": "own"}),
                  pax_headers={"uname": "all", "comment": "commit"})
    whole, first, second = tagged(tmp_path, file)
    assert [first[tag] for tag in ("Modified", "Accessed", "Comment", "OwnerName")] == [
        "-2 750000000", "2 1", "Hm", "all"]
    assert (first["pax SCHILY.xattr.user.a"], second["OwnerName"]) == (b"b\n=c".hex(), "own")
    assert whole["pax comment"] == b"commit".hex()
    assert_exact(tmp_path, file)


def test_the_end_of_an_archive(tmp_path):
    cases = {"no end mark": SMALL[:2560], "are passed over": SMALL + b"more" * 200,
             "end mark are passed": SMALL[:3072] + SMALL[:1024],
             "more members follow": tar_of(tar_member("a", b"one")) + tar_of(tar_member("b", prose(900)))}
    for warning, row in packed_rows(tmp_path, cases).items():
        assert row["result"] == "exact" and warning in row["note"], row
        assert unpack(tmp_path, cases[warning])[0] == SMALL_FILES
    assert tagged(tmp_path, SMALL + b"more")[2]["tar trailer"] == b"more".hex()
    assert unpack(tmp_path, tar_of(), name="empty.tar") == ({}, "")


def test_a_first_name_that_looks_like_a_signature(tmp_path):
    assert unpack(tmp_path, tar_of(tar_member("GIF89a", b"x")))[0] == {"GIF89a": b"x"}


def gzip_member(contents, name=None, comment=None, extra=None, time=0, has_crc=False, level=6):
    flags = 2 * has_crc + 4 * (extra is not None) + 8 * (name is not None) + 16 * (comment is not None)
    header = struct.pack("<3sBIH", b"\x1f\x8b\x08", flags, time, 0)
    header += b"" if extra is None else struct.pack("<H", len(extra)) + extra
    header += b"".join(text + b"\0" for text in (name, comment) if text is not None)
    header += struct.pack("<H", zlib.crc32(header) & 0xFFFF) * has_crc
    return header + deflate(contents, level) + struct.pack("<II", zlib.crc32(contents), len(contents))


def test_gzip(tmp_path):
    text = prose(500_000) + b"".join(b"1234567"[:n] * count for n in range(1, 8) for count in (2, 5, 300))
    files = [gzip_member(text), gzip_member(text, level=0), gzip_member(text, level=1) + bytes(700),
             gzip_member(text[:9]) + gzip_member(b"", name=b"other") + gzip_member(text[9:])]
    for file in files:
        assert gzip.decompress(file) == text
        assert unpack(tmp_path, file, name="notes.txt.gz") == ({"notes.txt": text}, "")
    assert unpack(tmp_path, gzip_member(b""), name="..gz")[0] == {"unnamed": b""}
    assert "are passed over" in unpack(tmp_path, files[0] + b"more")[1]
    full = gzip_member(b"x", b"caf\xe9", b"Hm", b"AB\1\0z", TIME, has_crc=True)
    whole, member = tagged(tmp_path, full)
    assert (whole["Comment"], member["Name"], member["Modified"]) == ("Hm", "café", f"{TIME} 0")
    assert_exact(tmp_path, *files, full, gzip_member(b""), files[0] + b"more")


def test_gzip_in_a_bag(tmp_path):
    files = {"a.txt.gz": gzip_member(b"text"), "b.tgz": gzip_member(SMALL[:700]) + gzip_member(SMALL[700:])}
    vitrine("restore", make_bag(tmp_path, files), "-o", tmp_path / "out")
    assert snapshot(tmp_path / "out") == {"a.txt.gz": None, "a.txt.gz/a.txt": b"text", "b.tgz": None,
                                          **{f"b.tgz/{name}": data for name, data in SMALL_FILES.items()}}


def test_damage_is_named(tmp_path):
    good, tarred = gzip_member(prose(900), has_crc=True), gzip_member(SMALL)
    extended = tar_of(tar_member("é"))
    cases = {"wrong checksum, at byte 0": b"c" + SMALL[1:],
             "wrong checksum, at byte 1024": SMALL.replace(b"b" + bytes(99), b"c" + bytes(99)),
             "inside a member": SMALL[:2000], "inside a header": SMALL[:1100],
             "ends inside": gzip_member(SMALL[:2000]),
             "malformed": extended.replace(b"11 path", b"12 path"),
             "before the member": extended[:1024] + bytes(1024),
             "ends too soon": good[:500], "the file ends": good[:-1], "too soon": good + b"\x1f\x8b",
             "header has a wrong CRC": good[:4] + b"\1" + good[5:],
             "contents have a wrong CRC": good[:-8] + bytes(4) + good[-4:],
             "wrong CRC": tarred[:-8] + bytes(4) + tarred[-4:], "another size": good[:-4] + bytes(4)}
    for cause, row in packed_rows(tmp_path, cases, status=1).items():
        assert row["result"] == "damaged" and cause in row["note"], row


def test_a_later_volume_is_named(tmp_path):
    assert "split archive" in unpack(tmp_path, tar_of(tar_member("a", b"x", b"M")), status=2)[1]


def test_bombs_meet_a_limit(tmp_path):
    zeros = gzip_member(bytes(1 << 20))
    assert "limit of 2 MiB" in unpack(tmp_path, zeros * 3, "--max-output", "2M", status=3)[1]
    assert len(unpack(tmp_path, zeros * 3, "--max-output", "4M")[0]["file"]) == 3 << 20
    huge = tar_member("a", size=1 << 60)[0].tobuf(tarfile.GNU_FORMAT)
    assert "past the limit of 256 MiB" in unpack(tmp_path, huge, status=3)[1]


@pytest.mark.parametrize("decoder, file", [
    ("tar", tar_of(tar_member("é" * 80, b"x", pax_headers=SPARSE))[:2048]),
    ("gzip", gzip_member(SMALL, b"name", b"comment")),
    ("zip", zip_of(zip_member(b"a", prose(300), method=8), zip_member(b"\x82/", extra=b"UT\5\0\1abcd")))],
    ids=["tar", "gzip", "zip"])
def test_random_damage_never_crashes(decoder, file):
    if not (BUILD / f"{decoder}-host").exists():
        pytest.skip("the decoders have not been built for the host")
    chance = random.Random(7)
    for _ in range(60):
        damaged = bytearray(file)
        damaged[chance.randrange(len(file))] = chance.randrange(256)
        result = subprocess.run([BUILD / f"{decoder}-host"], input=damaged, capture_output=True, timeout=60)
        assert result.returncode == 0 or result.returncode in (1, 2, 3) and b", at byte " in result.stderr
