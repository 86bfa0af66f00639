"""The FLAC decoder, its check against libFLAC, and what its metadata becomes in a WAV file."""
import hashlib
import os
import struct

import pytest

from bags import packed_rows, picture
from sound_support import (ID3V1, ID3V2, View, bext, chunk, chunks_of, extensible, fmt, music,
                           needs_sound_tools, noise, render, riff, sndfile_samples, survives_damage,
                           tool)
from support import ENGINES, SHARED, needs_shared, vitrine

pytestmark = needs_sound_tools
SAMPLES = music(3000, 2, 16)
APE = b"APETAGEX" + struct.pack("<4I8x", 2000, 32, 0, 0)


def encode(folder, samples=SAMPLES, channels=2, bits=16, options="-b 1024", chunks=b"", more=()):
    mask = [4, 3, 7, 0x33, 0x607, 0x60F, 0x70F, 0x63F][channels - 1]
    plain = channels <= 2 and bits in (8, 16)
    header = fmt(channels, bits) if plain else extensible(channels, -(-bits // 8) * 8, bits, mask)
    (folder / "in.wav").write_bytes(riff(header, chunks, chunk(b"data", samples)))
    tool("flac", "-f", "--lax", "--no-padding", *options.split(), *more, "-o", folder / "out.flac",
         folder / "in.wav")
    return (folder / "out.flac").read_bytes()


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return encode(tmp_path_factory.mktemp("plain"))


def without_length(flac):
    return flac[:22] + bytes(4) + flac[26:]


def without_md5(flac):
    return flac[:26] + bytes(16) + flac[42:]


def flipped(flac, offset):
    return flac[:offset] + bytes([flac[offset] ^ 1]) + flac[offset + 1:]


def crc(data, polynomial, bits):
    value = 0
    for byte in data:
        value ^= byte << bits - 8
        for _ in range(8):
            value = value << 1 ^ (polynomial if value >> bits - 1 else 0)
    return value.to_bytes(bits // 8, "big")


def binary(bits, *values):
    return "".join(format(value % 2 ** bits, f"0{bits}b") for value in values) if bits else ""


def frame(number, size, subframes, channel_code=0):
    """A frame of a stream whose block size varies, from the bits of its subframes."""
    header = bytes([0xFF, 0xF9, 0x70, channel_code << 4]) + chr(number).encode() + struct.pack(">H", size - 1)
    subframes += "0" * (-len(subframes) % 8)
    whole = header + crc(header, 0x107, 8) + int(subframes, 2).to_bytes(len(subframes) // 8, "big")
    return whole + crc(whole, 0x18005, 16)


def stream(frames, channels=1, bits=16, md5=bytes(16)):
    fields = (8000 << 44 | channels - 1 << 41 | bits - 1 << 36).to_bytes(8, "big")
    return b"fLaC\x80\0\0\x22\0\x10\xff\xff" + bytes(6) + fields + md5 + b"".join(frames)


def constant(number, size, value=1):
    return frame(number, size, binary(8, 0) + binary(16, value))


def test_depths_channels_and_predictors(tmp_path):
    cases = {f"{bits} bits": (music(700, 2, bits), 2, bits) for bits in (4, 8, 12, 15, 17, 20, 24, 31, 32)}
    cases |= {f"{count} channels": (music(300, count, 20), count, 20) for count in (1, 3, 5, 8)}
    cases |= {options: (SAMPLES, 2, 16, options) for options in [
        "-0", "-8", "-l 32 -b 4608", "-l 0 -m -b 16", "-b 65535", "-b 192 -l 5", "-b 256 -r 8,8 -l 0",
        "--ogg", "--ogg -b 100"]}
    cases |= {"wasted bits": (music(700, 2, 24, 9), 2, 24), "noise": (noise(200000), 2, 32),
              "silence": (bytes(16 * 70000), 8, 16, "-b 65535"),
              "a click": (bytes(2000) + b"\xff\x7f" + bytes(2000), 1, 16, "-r 0,0")}
    rows = packed_rows(tmp_path, {name: encode(tmp_path, *case) for name, case in cases.items()})
    vitrine("restore", tmp_path / "bag", "-o", tmp_path / "out")
    for name, case in cases.items():
        assert (rows[name]["result"], rows[name]["note"]) == ("exact", ""), name
        assert rows[name]["checked_against"].startswith("libFLAC 1.")
        restored = tmp_path / "out" / f"{name}.wav"
        assert dict(chunks_of(restored.read_bytes()))[b"data"] == case[0], name
        tool("sox", restored, "-n")


@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine(tmp_path, plain, engine):
    restored, said = render(tmp_path, plain, ".wav", "--engine", engine, "--stats")
    assert restored == riff(fmt(), chunk(b"data", SAMPLES)) and engine in said


def test_what_flac_does_not_write(tmp_path):
    """Blocks of varying size, escaped partitions of 5 and of no bits, and a side of 33 bits."""
    steps = [-16, 15, 0, 3, -1, 2, 7]
    escaped = (binary(8, 9 << 1) + binary(16, 100) + binary(6, 1) + binary(4, 15) + binary(5, 5, *steps)
               + binary(4, 15) + binary(5, 0))
    values = [-7] * 300 + [100 + sum(steps[:i]) for i in range(16)] + [1] * 17
    samples = struct.pack(f"<{len(values)}h", *values)
    varying = stream([constant(0, 300, -7), frame(300, 16, escaped), constant(316, 17)],
                     md5=hashlib.md5(samples).digest())
    low, high = -2 ** 31, 2 ** 31 - 1
    mid_side = binary(8, 0) + binary(32, low + high >> 1) + binary(8, 0) + binary(33, low - high)
    wide = stream([frame(0, 16, mid_side, 10)], 2, 32)
    assert View(tmp_path, varying).samples == samples
    assert View(tmp_path, wide).samples == struct.pack("<2i", low, high) * 16
    rows = packed_rows(tmp_path, {"a": varying, "b": wide, "no frames": stream([])})
    assert {row["result"] for row in rows.values()} == {"exact"}


def test_tags_and_unknown_lengths(tmp_path, plain):
    files = {"tags": ID3V2 + ID3V2 + plain + APE + ID3V1, "no length": without_length(plain),
             "neither": without_md5(without_length(plain)) + ID3V1, "stray bytes": plain + bytes(99)}
    rows = packed_rows(tmp_path, files)
    vitrine("restore", tmp_path / "bag", "-o", tmp_path / "out")
    for name in files:
        assert rows[name]["result"] == "exact" and bool(rows[name]["note"]) == (name == "stray bytes"), name
        assert dict(chunks_of((tmp_path / "out" / f"{name}.wav").read_bytes()))[b"data"] == SAMPLES
    assert [part for part in View(tmp_path, files["tags"]).parts if not part[0].startswith("FLAC")] == [
        ("ID3v2", ID3V2), ("ID3v2", ID3V2), ("APE", APE), ("ID3v1", ID3V1)]


def test_comments_pictures_and_cue_sheets(tmp_path):
    cover = picture("PNG")
    (tmp_path / "cover.png").write_bytes(cover)
    (tmp_path / "a.cue").write_text('CATALOG 1234567890123\nFILE "in.wav" WAVE\nTRACK 01 AUDIO\nINDEX 01 0\n'
                                    "TRACK 02 AUDIO\nISRC ZZAAA9900001\nINDEX 00 900\nINDEX 01 1000\n")
    comments = ["title=Café", "ARTIST=One", "ARTIST=Two", "PLACE=a=b"]
    flac = encode(tmp_path, more=["--no-utf8-convert", *(f"--tag={comment}" for comment in comments),
                                  f"--picture=4||Back||{tmp_path}/cover.png", f"--cuesheet={tmp_path}/a.cue"])
    view = View(tmp_path, flac)
    assert [f"{name}={value}" for source, name, value in view.texts if source == "Vorbis"] == comments
    assert [field.text for field in view.root.find("Picture")] == ["4", "image/png", "Back", cover.hex()]
    assert view.fields("picture") == {"Width": "12", "Height": "8", "Depth": "24", "Colours": "0"}
    assert view.marks == [(1, 0), (2, 900), (3, 1000)] and view.fields("label")["2"] == "Track 02, index 00"
    assert view.fields("ISRC") == {"Track 02": "ZZAAA9900001"}
    assert view.fields("file")["CatalogueNumber"] == "1234567890123"
    assert packed_rows(tmp_path, {"a": flac})["a"]["result"] == "exact"

    tag = dict(chunks_of(render(tmp_path, flac)[0]))[b"id3 "]
    assert b"TPE1\0\0\0\x08\0\0\3One\0Two" in tag and b"TXXX\0\0\0\x0a\0\0\3PLACE\0a=b" in tag
    assert tag.endswith(b"\3image/png\0\4Back\0" + cover)
    listed = tool("sndfile-info", tmp_path / "output.wav").decode()
    assert "INAM : Café" in listed and "IART : One; Two" in listed and "3 : Track 02, index 01" in listed
    assert b"Offset :  1000" in listed.encode()


def test_a_broadcast_file_that_was_kept_in_flac(tmp_path):
    chunks = bext() + chunk(b"iXML", b"<BWFXML/>")
    flac = encode(tmp_path, chunks=chunks, more=["--keep-foreign-metadata"])
    assert View(tmp_path, flac).fields("bext")["Description"] == "Dawn chorus"
    assert render(tmp_path, flac)[0] == riff(fmt(), chunks, chunk(b"data", SAMPLES))
    assert packed_rows(tmp_path, {"a": flac})["a"]["result"] == "exact"


def test_a_comment_can_place_the_channels(tmp_path):
    flac = encode(tmp_path, more=["--tag=waveformatextensible_channel_mask=0x00c"])
    assert extensible(2, 16, 16, 12) in render(tmp_path, flac)[0]


def test_what_is_refused_is_named(tmp_path, plain):
    ogg = encode(tmp_path, options="--ogg")
    cases = {
        "CRC": (flipped(plain, len(plain) - 1), "damaged", "a frame has a wrong CRC"),
        "header": (flipped(plain, plain.index(b"\xff\xf8") + 4), "damaged", "header has a wrong CRC"),
        "MD5": (flipped(plain, 30), "damaged", "MD5 that STREAMINFO declares, at byte 26"),
        "cut": (plain[:-100], "damaged", f"ends inside a frame, at byte {len(plain) - 100}"),
        "cut, no length": (without_md5(without_length(plain))[:-1], "damaged", "ends inside a frame"),
        "cut metadata": (plain[:50], "damaged", "ends inside its metadata"),
        "too few": (flipped(plain, 25), "damaged", "ends before all the samples"),
        "too many": (flipped(plain, 24), "damaged", "more samples"),
        "lost frame": (stream([constant(0, 16), constant(16, 16), constant(48, 16)]), "damaged", "number"),
        "empty.flac": (b"", "damaged", "ends too soon"),
        "page": (flipped(ogg, len(ogg) - 9), "damaged", "Ogg page has a wrong CRC"),
        "chained": (ogg + ogg, "unsupported", "several streams"),
        "changing": (stream([constant(0, 16), frame(16, 16, "0" * 48, 1)]), "unsupported", "channels"),
        "MP3": (ID3V2 + b"\xff\xfb\x90\0" + bytes(99), "unknown", ""),
    }
    rows = packed_rows(tmp_path, {name: case[0] for name, case in cases.items()}, status=1)
    for name, (_, result, note) in cases.items():
        assert rows[name]["result"] == result and note in rows[name]["note"], (name, rows[name]["note"])


@needs_shared
def test_the_corpus(tmp_path):
    files = {path.name: path.read_bytes() for path in (SHARED / "corpora/flac").glob("*.flac")}
    assert {row["result"] for row in packed_rows(tmp_path, files).values()} == {"exact"}
    vitrine("restore", tmp_path / "bag", "-o", tmp_path / "out")
    for name in files:
        tool("flac", "-df", tmp_path / "source" / name, "-o", tmp_path / "expected.wav")
        assert sndfile_samples(tmp_path / "out" / f"{name}.wav") == sndfile_samples(tmp_path / "expected.wav")


def test_random_damage(tmp_path, plain):
    others = [encode(tmp_path, music(99, 2, 32), 2, 32, "-l 32"), encode(tmp_path, options="--ogg"),
              encode(tmp_path, SAMPLES[:400], chunks=bext(), more=["--keep-foreign-metadata", "--tag=A=b"])]
    survives_damage("flac", [plain, *others], int(os.environ.get("VITRINE_ROUNDS", 150)))
