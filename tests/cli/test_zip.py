"""The ZIP decoder, on the files of zip, 7z, bsdtar and Python, and on records written here."""
import io
import struct
import zipfile
import zlib

import pytest

from bags import packed_rows
from container_support import (TIME, assert_exact, deflate, field, needs, prose, run_tool,
                               sample_tree, snapshot, tagged, unpack, zip_member, zip_of)
from support import ENGINES, vitrine

UTF8 = {"LC_ALL": "C.UTF-8", "TZ": "UTC", "PATH": "/usr/bin:/bin"}
SMALL = zip_of(zip_member(b"a", b"one"), zip_member(b"b", prose(900), method=8))
SMALL_FILES = {"a": b"one", "b": prose(900)}


@pytest.mark.parametrize("command, result", [pytest.param(line.split(), result, marks=needs(line.split()[0]))
                                             for line, result in [
    ("zip -ry ../made.zip a", "exact"),
    ("zip -ry -0 -X ../made.zip a", "exact"),
    ("zip -ry -fz ../made.zip a", "exact"),
    ("bsdtar -a -cf ../made.zip a", "exact"),  # with data descriptors
    ("7z a -snl ../made.zip a", "exact"),
    ("7z a -snl -mm=Deflate64 ../made.zip a", "unchecked")]])
def test_the_usual_tools(tmp_path, command, result):
    tree = sample_tree(tmp_path / "tree")
    run_tool(tree, *command, env=UTF8)
    made = (tmp_path / "made.zip").read_bytes()
    assert unpack(tmp_path, made, env={"TZ": "XYZ-9", "LC_ALL": "C"}) == (snapshot(tree), "")
    assert {path.lstat().st_mtime for path in (tmp_path / "out").rglob("*")} == {TIME}
    row = packed_rows(tmp_path, {"made": made})["made"]
    assert (row["format"], row["result"]) == ("ZIP", result), row["note"]


def test_deflate64_has_longer_matches(tmp_path):
    def code(value, length):
        return f"{value:0{length}b}"

    def number(value, length):
        return code(value, length)[::-1]
    bits = ("110" + code(0x30 + ord("x"), 8) + code(0x30 + ord("y"), 8)
            + code(0xC5, 8) + number(65535, 16) + code(1, 5)  # 65538 bytes from 2 back
            + code(1, 7) + code(31, 5) + number(16382, 14)  # 3 bytes from 65535 back
            + code(0, 7))
    packed = int(bits[::-1], 2).to_bytes(len(bits) // 8 + 1, "little")
    contents = b"xy" * 32770 + b"yxy"
    assert unpack(tmp_path, zip_of(zip_member(b"a", contents, method=9, packed=packed)))[0] == {"a": contents}


@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine(tmp_path, engine):
    assert unpack(tmp_path, SMALL, "--engine", engine)[0] == SMALL_FILES


def test_the_directory_is_found(tmp_path):
    members = [zip_member(name.encode(), contents, method=8) for name, contents in SMALL_FILES.items()]
    wide = io.BytesIO()
    with zipfile.ZipFile(wide, "w") as archive:
        for name, contents in SMALL_FILES.items():
            with archive.open(name, "w", force_zip64=True) as member:
                member.write(contents)
    files = [b"#!/bin/sh\n" * 1000 + SMALL, SMALL + bytes(5000), wide.getvalue(),
             zip_of(*members, arrange=lambda directory: directory[::-1]),
             zip_of(*members, comment=b"a comment"), zip_of(*members, comment=b"c" * 65535),
             zip_of(*members, comment=b"PK\5\6" + bytes(8) + b"no end record")]
    for file in files:
        assert unpack(tmp_path, file) == (SMALL_FILES, "")
    assert unpack(tmp_path, zip_of()) == ({}, "")
    assert "after the end of the archive" in unpack(tmp_path, SMALL + b"more")[1]
    assert tagged(tmp_path, b"stub" + SMALL)[0]["ZIP prefix"] == b"stub".hex()
    assert_exact(tmp_path, *files[:5], zip_of())


def test_more_members_than_the_end_record_can_count(tmp_path):
    with zipfile.ZipFile(tmp_path / "many.zip", "w") as archive:
        for number in range(66_000):
            archive.writestr(str(number), b"")
    row = packed_rows(tmp_path, {"many": (tmp_path / "many.zip").read_bytes()})["many"]
    assert (row["result"], row["contents"]) == ("exact", "66000 members, 0 bytes")


def unicode_path(plain, name):
    return field(0x7075, b"\1" + struct.pack("<I", zlib.crc32(plain)) + name.encode())


def test_names(tmp_path):
    upper_half = bytes(range(128, 256))
    cases = [(upper_half, {}, upper_half.decode("cp437")),
             ("é1".encode(), {"flags": 2048}, "é1"),
             ("e\u03012".encode(), {"flags": 2048}, "e\u03012"),
             ("é3".encode(), {}, "é3"),
             (b"?4", {"extra": unicode_path(b"?4", "ж4")}, "ж4"),
             (b"renamed", {"extra": unicode_path(b"?5", "ж5")}, "renamed"),
             (b"\x826", {"local_name": b"\xe96"}, "é6"),
             (b"dos\\path", {}, "dos/path"),
             (b"unix\\name", {"system": 3}, "unix\\name")]
    file = zip_of(*(zip_member(raw, b"x", **options) for raw, options, _ in cases))
    for member, (raw, _, name) in zip(tagged(tmp_path, file)[1:], cases, strict=True):
        assert (member["Name"], member.get("RawName")) == (name, None if name.encode() == raw else raw.hex())
    assert_exact(tmp_path, file)


def test_properties(tmp_path):
    ticks = (TIME + 11644473600) * 10**7 + 1234567
    file = zip_of(
        zip_member(b"dos", comment=b"\x82"),
        zip_member(b"unix", system=3, attributes=0o104750 << 16,
                   extra=field(0x5455, struct.pack("<Bi", 3, -5)),
                   local_extra=field(0x5455, struct.pack("<Bii", 3, -5, 7))
                   + field(0x7875, struct.pack("<BBIBH", 1, 4, 70000, 2, 20))),
        zip_member(b"ntfs", extra=field(10, struct.pack("<IHH3Q", 0, 1, 24, ticks, 0, ticks - 10**7))),
        zip_member(b"timeless", time=0), zip_member(b"folder", attributes=0x10), comment=b"Of all")
    whole, dos, unix, ntfs, timeless, folder = tagged(tmp_path, file)
    assert (whole["Comment"], dos["Comment"], dos["LocalTime"]) == ("Of all", "é", "2001 9 9 1 46 40")
    assert [unix[tag] for tag in ("Modified", "Accessed", "Mode", "Owner", "Group")] == [
        "-5 0", "7 0", str(0o4750), "70000", "20"]
    assert (ntfs["Modified"], ntfs["Created"]) == (f"{TIME} 123456700", f"{TIME - 1} 123456700")
    assert "Modified" not in dos and "LocalTime" not in timeless and folder["Member"] == "2"
    assert_exact(tmp_path, file)


def test_the_check_holds_in_any_time_zone(tmp_path):
    skipped_hour = (2021 - 1980) << 25 | 3 << 21 | 28 << 16 | 2 << 11 | 30 << 5
    (tmp_path / "a.zip").write_bytes(zip_of(zip_member("é".encode(), flags=2048, time=skipped_hour)))
    for number, zone in enumerate(["UTC", "CET-1CEST,M3.5.0,M10.5.0/3"]):
        vitrine("pack", tmp_path / "a.zip", "-o", tmp_path / str(number), env={"TZ": zone, "LC_ALL": "C"})
    first, second = [(tmp_path / number / "uvc/views.tsv").read_text() for number in "01"]
    assert first == second and "\texact\t" in first


def test_variants_are_named(tmp_path):
    cases = {"encryption,": zip_of(zip_member(b"a", b"x", flags=1)),
             "AES": zip_of(zip_member(b"a", b"x", flags=1, method=99)),
             "bzip2": zip_of(zip_member(b"a", b"x"), zip_member(b"b", b"x", method=12)),
             "Implode": zip_of(zip_member(b"a", b"x", method=6)),
             "unknown method": zip_of(zip_member(b"a", b"x", method=77)),
             "split": zip_of(zip_member(b"a", b"x"), disk=1),
             "part of a split": b"PK\7\10" + zip_member(b"a", b"x")[0]}
    for cause, row in packed_rows(tmp_path, cases).items():
        assert row["result"] == "unsupported" and cause in row["note"], row


def test_damage_is_named(tmp_path):
    cases = {"wrong CRC": zip_of(zip_member(b"a", b"x", crc=1)),
             "another size": zip_of(zip_member(b"a", bytes(99), method=8, size=5)),
             "ends too soon": zip_of(zip_member(b"a", prose(99), method=8, packed=deflate(prose(99))[:-9])),
             "cannot be found": SMALL[:-30],
             "cut short": zip_member(b"inner.zip", SMALL)[0],
             "not where the directory says": SMALL.replace(b"PK\3\4\24\0\0\0\10", b"PK\3\5\24\0\0\0\10"),
             "another number of members": SMALL[:-12] + b"\3" + SMALL[-11:],
             "contradicts": zip_of(zip_member(b"a.txt", b"x", local_name=b"b.txt"))}
    for cause, row in packed_rows(tmp_path, cases, status=1).items():
        assert row["result"] == "damaged" and cause in row["note"], row


def test_overlapping_members_meet_a_limit(tmp_path):
    kernel = zip_member(b"a", bytes(10 << 20), method=8)
    bomb = zip_of(kernel, arrange=lambda directory: directory * 1000)
    assert "10485760000 bytes is past the limit of 266 MiB" in unpack(tmp_path, bomb, status=3)[1]
    assert "members overlap" in unpack(tmp_path, bomb, "--max-output", "1T", status=3)[1]
