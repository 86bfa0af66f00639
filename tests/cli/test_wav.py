"""The WAV decoder, its check against libsndfile, and the rendering."""
import io
import os
import struct
import subprocess
import wave

import pytest

from bags import packed_rows
from sound_support import (ID3V1, ID3V2, View, bext, chunk, chunks_of, extensible, fmt, music,
                           needs_sound_tools, noise, render, riff, sndfile_samples, survives_damage,
                           tool)
from support import ENGINES, VITRINE, vitrine

SAMPLES = noise(400)
DATA = chunk(b"data", SAMPLES)
PLAIN = riff(fmt(), DATA)


def info(order="<", pad=True):
    items = [(b"INAM", b"Rain\0"), (b"IART", b"Zo\xc3\xab\0"), (b"ICMT", b"\xa9 <a> & b\0")]
    return chunk(b"LIST", b"INFO" + b"".join(chunk(*item, order, pad) for item in items), order)


def cues(order="<"):
    label = chunk(b"labl", struct.pack(order + "I", 7) + b"Thunder\0", order)
    return (chunk(b"cue ", struct.pack(order + "III4sIII", 1, 7, 0, b"data", 0, 0, 42), order)
            + chunk(b"LIST", b"adtl" + label, order))


BROADCAST = riff(fmt(), bext(), chunk(b"iXML", b"<BWFXML/>"), chunk(b"odd ", b"abc"), DATA, info(), cues(),
                 chunk(b"axml", b"<a/>"), chunk(b"none", b""), chunk(b"levl", noise(70001)))


def rf64(form=b"RF64"):
    rest = fmt() + bext() + b"data\xff\xff\xff\xff" + SAMPLES + info()
    sizes = struct.pack("<QQQI", len(rest) + 40, len(SAMPLES), len(SAMPLES) // 4, 0)
    return riff(chunk(b"ds64", sizes), rest, form=form, size=0xFFFFFFFF)


def streamed(form_size, data_size):
    return riff(fmt(), b"data" + struct.pack("<I", data_size) + SAMPLES, size=form_size)


@pytest.fixture(scope="module")
def coded(tmp_path_factory):
    """One piece of sound in every coding that sox and libsndfile write."""
    folder, files = tmp_path_factory.mktemp("coded"), {}
    for channels in 1, 2:
        (folder / "in.wav").write_bytes(riff(fmt(channels, 32), chunk(b"data", music(1501, channels, 32))))
        for options in ["-b 8", "-b 16", "-b 24", "-b 32", "-b 16 -B", "-e float -b 32", "-e float -b 64",
                        "-e a-law", "-e mu-law", "-e ima-adpcm", "-e ms-adpcm"]:
            tool("sox", "-R", folder / "in.wav", *options.split(), folder / "out.wav")
            files[f"sox {channels} {options}"] = (folder / "out.wav").read_bytes()
        for options in ["-pcm24 -endian=big", "-float64 -endian=big", "-ima-adpcm", "-ms-adpcm -endian=big"]:
            tool("sndfile-convert", *options.split(), folder / "in.wav", folder / "out.wav")
            files[f"sndfile {channels} {options}"] = (folder / "out.wav").read_bytes()
    for tag in 6, 7:
        files[f"all codes {tag}"] = riff(fmt(1, 8, tag), chunk(b"data", bytes(range(256))))
    for bits in 1, 7, 12, 20, 31:
        files[f"{bits} bits"] = riff(fmt(3, bits), chunk(b"data", noise(36)))
    files["surround"] = riff(extensible(6, 32, 24, 0x60F), chunk(b"data", noise(240000)))
    files["empty"] = riff(fmt(), chunk(b"data", b""), info())
    return files


@needs_sound_tools
def test_every_coding_is_exact_and_comes_back_with_its_samples(tmp_path, coded):
    rows = packed_rows(tmp_path, coded)
    vitrine("restore", tmp_path / "bag", "-o", tmp_path / "out")
    for name in coded:
        assert (rows[name]["result"], rows[name]["note"]) == ("exact", ""), name
        assert rows[name]["checked_against"].startswith("libsndfile 1.")
        restored = tmp_path / "out" / f"{name}.wav"
        assert sndfile_samples(restored) == sndfile_samples(tmp_path / "source" / name), name
        tool("sox", restored, "-n")
        if "float" not in name and name != "surround":
            with wave.open(str(restored)) as opened:
                assert opened.readframes(9999) == dict(chunks_of(restored.read_bytes()))[b"data"]


@pytest.mark.parametrize("engine", ENGINES)
def test_a_broadcast_file_comes_back_byte_for_byte(tmp_path, engine):
    restored, said = render(tmp_path, BROADCAST, ".wav", "--engine", engine, "--stats")
    assert restored == BROADCAST and engine in said and "warning" not in said


@pytest.mark.parametrize("order", "<>")
def test_metadata_field_by_field(tmp_path, order):
    contents = riff(bext(order), fmt(order=order), chunk(b"data", b"\1\2\3\4", order), info(order),
                    cues(order), chunk(b"iXML", b"<a>b</a>\0", order), chunk(b"own ", b"\1\2", order),
                    form=b"RIFF" if order == "<" else b"RIFX")
    view = View(tmp_path, contents)
    assert view.fields("bext") == {
        "Description": "Dawn chorus", "Originator": "Café du Nord", "OriginatorReference": "R" * 32,
        "OriginationDate": "1999-12-31", "OriginationTime": "23:59:58", "TimeReference": str(2 ** 32 + 5),
        "Version": "2", "UMID": "060A2B".ljust(64, "0"), "LoudnessValue": "-23.05", "LoudnessRange": "7.80",
        "MaxMomentaryLoudness": "-0.05", "MaxShortTermLoudness": "0.00",
        "CodingHistory": "A=PCM,F=8000,W=16\r\n"}
    assert view.fields("INFO") == {"INAM": "Rain", "IART": "Zoë", "ICMT": "© <a> & b"}
    assert view.marks == [(7, 42)] and view.fields("label") == {"7": "Thunder"}
    assert view.fields("XML") == {"iXML": "<a>b</a>"}
    assert view.parts[-1] == (contents[:4].decode() + " own ", b"\1\2")
    assert view.samples == (b"\1\2\3\4" if order == "<" else b"\2\1\4\3")
    restored = render(tmp_path, contents)[0]
    assert bext() in restored and info() + cues() in restored
    rows = packed_rows(tmp_path, {"all": contents, "no cues": contents.replace(b"cue ", b"JUNK")})
    assert rows["all"]["result"] == ("exact" if order == "<" else "unchecked")
    assert rows["no cues"]["result"] == "exact"


@pytest.mark.parametrize("code", "fd")
def test_floats_keep_every_bit(tmp_path, code):
    size = struct.calcsize(code)
    samples = struct.pack(f"<4{code}", -0.0, 7.5, float("inf"), 1e-40) + b"\1" * (size - 2) + b"\xf0\xff"
    contents = riff(fmt(1, 8 * size, 3), chunk(b"data", samples + noise(4000)))
    assert dict(chunks_of(render(tmp_path, contents)[0]))[b"data"] == samples + noise(4000)
    assert packed_rows(tmp_path, {"a": contents})["a"]["result"] == "exact"


@pytest.mark.parametrize("header, depth, layout, restored", [
    (extensible(4, 16, 12, 0x33), "12", "1 51", extensible(4, 16, 16, 0x33)),
    (extensible(2, 16, 16, 0x600), "16", "1 1536", None),
    (extensible(2, 16, 16, 3), "16", "1 3", fmt()),
    (extensible(4, 16, 16, 0, guid_end=bytes.fromhex("2107d3118644c8c1ca000000")), "16", "2 0", None),
    (fmt(4), "16", "0 0", None),
], ids=["valid bits", "side speakers", "stereo", "ambisonic", "unstated"])
def test_the_layout_of_the_channels(tmp_path, header, depth, layout, restored):
    root = View(tmp_path, riff(header, DATA)).root
    assert (root.findtext("Depth"), root.findtext("Layout")) == (depth, layout)
    assert render(tmp_path, riff(header, DATA))[0] == riff(restored or header, DATA)


FLAWED = {
    "RF64": (rf64(), "exact", ""),
    "BW64": (rf64(b"BW64"), "exact", ""),
    "tags": (ID3V2 + PLAIN + ID3V1, "exact", ""),
    "format last": (riff(DATA, fmt()), "unchecked", "libsndfile"),
    "sizes of zero": (streamed(0, 0), "exact", "never set"),
    "sizes of an empty file": (streamed(36, 0), "exact", "never set"),
    "sizes of ones": (streamed(0xFFFFFFFF, 0xFFFFFFFF), "exact", "never set"),
    "sizes from sox": (streamed(0x7FFFF024, 0x7FFFF000), "exact", "never set"),
    "sizes from arecord": (streamed(0x80000024, 0x80000000), "exact", "never set"),
    "no size and a tag": (streamed(0, 0) + ID3V1, "unchecked", "never set"),
    "the file's size for both": (streamed(444, 444), "exact", "too large"),
    "wrong form size": (streamed(20, 400), "exact", "RIFF header"),
    "no padding": (riff(fmt(), chunk(b"odd ", b"abc", pad=False), DATA), "unchecked", "pads"),
    "no padding in a list": (riff(fmt(), DATA, info(pad=False)), "exact", ""),
    "half a frame": (riff(fmt(), chunk(b"data", SAMPLES + b"abc")), "exact", "part of a frame"),
    "stray bytes": (PLAIN + b"\1\2\3", "exact", "neither sound nor metadata"),
    "list cut short": (riff(fmt(), DATA, info())[:-9], "exact", "runs past the end"),
    "wrong block size": (PLAIN[:32] + b"\1" + PLAIN[33:], "exact", "block size"),
}


def test_flaws_that_real_programs_write(tmp_path):
    rows = packed_rows(tmp_path, {name: case[0] for name, case in FLAWED.items()})
    vitrine("restore", tmp_path / "bag", "-o", tmp_path / "out")
    for name, (_, result, note) in FLAWED.items():
        assert rows[name]["result"] == result and note in rows[name]["note"], (name, rows[name]["note"])
        assert note or not rows[name]["note"], name
        with wave.open(str(tmp_path / "out" / f"{name}.wav")) as opened:
            assert opened.readframes(9999) == SAMPLES, name


def test_sound_that_the_header_does_not_count_is_pointed_out_and_kept(tmp_path):
    uncounted = noise(4000, 1)
    row = packed_rows(tmp_path, {"a": PLAIN + uncounted})["a"]
    assert row["result"] == "exact" and "could be more sound, at byte 444" in row["note"]
    chunks = dict(chunks_of(render(tmp_path, PLAIN + uncounted)[0]))
    assert (chunks[b"data"], chunks[b"rest"]) == (SAMPLES, uncounted)


def test_nothing_around_the_sound_is_lost(tmp_path):
    contents = ID3V2 + riff(fmt(), chunk(b"data", SAMPLES + b"a")) + b"\1\2\3" + ID3V1
    assert View(tmp_path, contents).parts == [("ID3v2", ID3V2), ("RIFF fmt ", fmt()[8:]),
                                              ("stray bytes", b"a"), ("stray bytes", b"\1\2\3"),
                                              ("ID3v1", ID3V1)]
    assert dict(chunks_of(render(tmp_path, contents)[0]))[b"id3 "] == ID3V2


@pytest.mark.parametrize("stored", [b"\0\1\2\x83\0\4\5\6", b"\1\2\x83\xff\4\5\6\0", b"\1\2\x83\0\4\5\6\0"])
def test_24_bits_in_four_bytes(tmp_path, stored):
    assert View(tmp_path, riff(fmt(2, 24, width=4), chunk(b"data", stored))).samples == b"\0\1\2\x83\0\4\5\6"


@needs_sound_tools
@pytest.mark.parametrize("name", ["sox 1 -e ima-adpcm", "sox 2 -e ima-adpcm", "sox 2 -e ms-adpcm"])
def test_a_short_last_block(tmp_path, coded, name):
    parts = dict(chunks_of(coded[name]))
    short = riff(chunk(b"fmt ", parts[b"fmt "]), chunk(b"data", parts[b"data"][:-40]), info())
    assert View(tmp_path, short).samples == View(tmp_path, coded[name]).samples[:-160]
    assert packed_rows(tmp_path, {"a": short})["a"]["result"] == "exact"


REFUSED = {
    "cut short": (PLAIN[:-8], "damaged", "ends before its data chunk does, at byte 436"),
    "RF64 cut short": (rf64()[:-99], "damaged", "ends before its data chunk does"),
    "no data": (riff(fmt()), "damaged", "without a data chunk"),
    "no format": (riff(DATA), "damaged", "without a fmt chunk"),
    "no channels": (riff(fmt(0), DATA), "damaged", "no channels, at byte 22"),
    "signature": (b"XXXX" + PLAIN[4:], "damaged", "signature"),
    "zeros.wav": (bytes(100), "damaged", "signature"),
    "step": (riff(fmt(1, 4, 0x11, width=8, extra=b"\2\0\x09\0"), chunk(b"data", b"\0\0\x60" + bytes(5))),
             "damaged", "impossible step"),
    "MP3": (riff(fmt(tag=0x55), DATA), "unsupported", "MPEG audio layer 3"),
    "GSM": (riff(extensible(1, 0, 0, 0, 0x31), DATA), "unsupported", "GSM 6.10"),
    "codec": (riff(fmt(tag=0x1234), DATA), "unsupported", "0x1234"),
    "half floats": (riff(fmt(tag=3), DATA), "unsupported", "floats"),
    "Cool Edit": (riff(fmt(2, 24, width=4), DATA), "unsupported", "Cool Edit"),
    "wave list": (riff(fmt(), chunk(b"LIST", b"wavl" + DATA)), "unsupported", "wavl"),
    "Wave64": (b"riff\x2e\x91\xcf\x11" + bytes(16) + b"wave" + bytes(60), "unsupported", "Wave64"),
    "AVI": (b"RIFF\4\0\0\0AVI ", "unknown", ""),
}


def test_what_is_refused_is_named(tmp_path):
    rows = packed_rows(tmp_path, {name: case[0] for name, case in REFUSED.items()}, status=1)
    for name, (_, result, note) in REFUSED.items():
        assert rows[name]["result"] == result and note in rows[name]["note"], (name, rows[name]["note"])


def test_a_rendering_into_a_pipe(tmp_path):
    (tmp_path / "in.wav").write_bytes(BROADCAST)
    os.mkfifo(tmp_path / "pipe.wav")
    with subprocess.Popen([VITRINE, "view", tmp_path / "in.wav", "-o", tmp_path / "pipe.wav"]) as viewing:
        written = (tmp_path / "pipe.wav").read_bytes()
    assert viewing.returncode == 0 and written[8:] == BROADCAST[8:]
    assert wave.open(io.BytesIO(written)).readframes(9999) == SAMPLES


@pytest.mark.skipif(not os.environ.get("VITRINE_LARGE"), reason="VITRINE_LARGE is not set")
def test_past_4_gib_the_rendering_is_rf64(tmp_path):
    size = 2 ** 32 + 400
    with open(tmp_path / "in.wav", "wb") as file:  # as a program writes it that lets the sizes overflow
        file.write(riff(fmt(), bext(), DATA)[:-400])
        file.seek(size - 400, os.SEEK_CUR)
        file.write(SAMPLES + info())
    assert b"overflowed" in vitrine("view", tmp_path / "in.wav", "-o", tmp_path / "out.wav").stderr
    assert b"Frames      : %d\n" % (size // 4) in tool("sndfile-info", tmp_path / "out.wav")
    with open(tmp_path / "out.wav", "rb") as file:
        assert struct.unpack("<4sI8sIQQQ", file.read(44)) == (
            b"RF64", 0xFFFFFFFF, b"WAVEds64", 28, os.fstat(file.fileno()).st_size - 8, size, size // 4)
        file.seek(-400 - len(info()), os.SEEK_END)
        assert file.read() == SAMPLES + info()
    (tmp_path / "out.wav").unlink()


@needs_sound_tools
def test_random_damage(coded):
    survives_damage("wav", [BROADCAST[:1400], rf64(), *(coded[name] for name in coded if "adpcm" in name)],
                    int(os.environ.get("VITRINE_ROUNDS", 150)))
