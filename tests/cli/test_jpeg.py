"""The JPEG decoder: its pixels must equal those of `djpeg -dct int`."""
import io
import itertools
import random
import re
import struct
import subprocess

import pytest
from PIL import Image

from bags import make_bag, views
from picture_support import (check_by_packing, cjpeg, djpeg, edit_jpeg, is_beyond_libjpeg, scene, segment,
                             segments_of, view, view_pam)
from support import ENGINES, SHARED, needs_shared, vitrine

APP0, APP14, DHT, DNL, DQT, SOS = 0xE0, 0xEE, 0xC4, 0xDC, 0xDB, 0xDA
FRAMES = (0xC0, 0xC2, 0xC9, 0xCA)
CODINGS = [[], ["-optimize"], ["-progressive"], ["-arithmetic"], ["-arithmetic", "-progressive"]]


def compare(folder, files, djpeg_status=0):
    """Goes through a bag, which takes two runs of the command however many the files are."""
    check_by_packing(folder, {f"{i}.jpg": jpeg for i, jpeg in enumerate(files.values())})
    vitrine("restore", folder / "bag", "-o", folder / "restored")
    for i, (name, jpeg) in enumerate(files.items()):
        with Image.open(folder / f"restored/{i}.jpg.png") as picture:
            assert (djpeg_status, picture.tobytes()) == djpeg(jpeg), name


def samplings():
    """All factors for luma, with each pair of chroma factors that libjpeg can write."""
    factors = list(itertools.product(range(1, 5), repeat=2))
    for three in itertools.product(factors, repeat=3):
        across, down = max(h for h, _ in three), max(v for _, v in three)
        if sum(h * v for h, v in three) <= 10 and all(across % h == 0 and down % v == 0 for h, v in three):
            yield ",".join(f"{h}x{v}" for h, v in three)


def test_every_sampling(tmp_path):
    generator = random.Random(1)
    compare(tmp_path, {sampling: cjpeg(*generator.sample(range(1, 71), 2), "-sample", sampling,
                                       *generator.choice(CODINGS)) for sampling in samplings()})


@pytest.mark.parametrize("sampling", ["1x1", "2x1", "1x2", "2x2"])
def test_small_sizes(tmp_path, sampling):
    sizes = [(n, 41 - n) for n in range(1, 41)] + [(n, n) for n in range(1, 7)]
    compare(tmp_path, {size: cjpeg(*size, "-sample", sampling, *CODINGS[sum(size) * size[0] % 5])
                       for size in sizes})


def test_every_quality(tmp_path):
    """Below 24 the tables have 16 bits, and the frame is then an extended one."""
    compare(tmp_path, {q: cjpeg(35, 27, "-quality", q, *CODINGS[q % 5], seed=q) for q in range(1, 101)})


def test_restarts_grey_and_rgb(tmp_path):
    kinds = [["-grayscale"], ["-grayscale", "-sample", "2x2"], ["-rgb"], []]
    choices = [[*coding, *kind, "-restart", interval]
               for coding in CODINGS for kind in kinds for interval in ("1B", "5B", "2")]
    compare(tmp_path, {str(options): cjpeg(67, 45, *options) for options in choices})


SCRIPTS = [
    "0; 1; 2;",
    "2; 0 1;",
    "0 1 2: 0 0 0 0;",
    "0: 0 0 0 2; 1: 0 0 0 0; 2: 0 0 0 1; 0: 0 0 2 1;",
    "0 1 2: 0 0 0 1; 0: 1 2 0 0;",
    "0 1 2: 0 0 0 0; 0: 1 63 0 3; 1: 1 63 0 1; 2: 10 63 0 0; 0: 1 63 3 2;",
    "0 1 2: 0 0 0 0; 0: 1 9 0 0; 1: 1 9 0 0; 2: 1 9 0 0;",
    "0 1 2: 0 0 0 0;" + "".join(f"{c}: {k} {k} 0 1; {c}: {k} {k} 1 0;"
                                for k in range(15, 0, -1) for c in range(3)),
]


@pytest.mark.parametrize("script", SCRIPTS, ids=range(len(SCRIPTS)))
def test_scan_scripts_and_those_that_stop_early(tmp_path, script):
    (tmp_path / "scans").write_text(script)
    choices = itertools.product([(5, 5), (16, 30), (30, 17), (53, 101)], ["1x1", "2x2", "1x3", "2x4,1x1,1x1"])
    compare(tmp_path, {(size, sampling): cjpeg(*size, "-sample", sampling, "-scans", tmp_path / "scans",
                                               *(["-arithmetic"] if i % 3 == 0 else []))
                       for i, (size, sampling) in enumerate(choices)})


def adobe(transform):
    return segment(APP14, b"Adobe\0\x64\0\0\0\0" + bytes([transform]))


def test_four_components(tmp_path):
    files = {}
    for subsampling, progressive in itertools.product((0, 2), (False, True)):
        out = io.BytesIO()
        picture = Image.frombytes("CMYK", (30, 21), scene(40, 21))
        picture.save(out, "JPEG", subsampling=subsampling, progressive=progressive)
        for mark in (b"", adobe(0), adobe(2)):
            files[subsampling, progressive, mark] = edit_jpeg(out.getvalue(), without=[APP14], first=mark)
    compare(tmp_path, files)
    for jpeg in files.values():
        assert view_pam(tmp_path, jpeg)[1] == djpeg(jpeg)[1]


def test_the_colour_space_is_guessed_as_libjpeg_does(tmp_path):
    jfif = segment(APP0, b"JFIF\0\1\1\0\0\1\0\1\0\0")
    marks = [b"", jfif, adobe(0), adobe(1), jfif + adobe(0)]
    files = {(kind, mark): edit_jpeg(cjpeg(20, 20, kind), without=[APP0, APP14], first=mark)
             for kind in ("-rgb", "-baseline") for mark in marks}
    files["late"] = edit_jpeg(cjpeg(20, 20, "-progressive"), without=[APP0], last=adobe(0))
    compare(tmp_path, files)


def test_oddities_that_libjpeg_reads(tmp_path):
    jpeg = cjpeg(40, 40, "-restart", "1")
    compare(tmp_path, {
        "Motion JPEG": edit_jpeg(jpeg, without=[DHT]),
        "fill bytes": edit_jpeg(jpeg, first=b"\xff\xff", last=b"\xff\xff"),
        "fill before a restart": jpeg.replace(b"\xff\xd0", b"\xff\xff\xd0"),
        "a needless restart": edit_jpeg(jpeg, last=b"\xff\xd2"),
        "a late table": edit_jpeg(cjpeg(40, 40, "-progressive"), last=segment(DQT, b"\0" + b"\1" * 64)),
        "a trailer": jpeg + jpeg,
        "a surplus byte": edit_jpeg(cjpeg(8, 8, "-grayscale"), last=b"x"),
        "segments of no length": edit_jpeg(jpeg, first=b"\xff\xfe\0\0\xff\xe5\0\1"),
        "high numbers for arithmetic tables": cjpeg(40, 40, "-grayscale", "-arithmetic").replace(
            segment(SOS, b"\1\1\0\0\x3f\0"), segment(SOS, b"\1\1\x9f\0\x3f\0")),
    })


def test_oddities_that_libjpeg_warns_of(tmp_path):
    jpeg = cjpeg(40, 40)
    compare(tmp_path, djpeg_status=2, files={
        "stray bytes": jpeg.replace(b"\xff\xdb", b"stray\xff\0\xff\xdb", 1),
        "padding": edit_jpeg(jpeg, last=bytes(50)),
        "a wrong Se": jpeg.replace(b"\x11\x00\x3f\x00", b"\x11\x00\x00\x00", 1),
    })


def with_frame(jpeg, marker=0xC0, **changes):
    segments, _ = segments_of(jpeg)
    old_marker, data = next((m, d) for m, d in segments if m in FRAMES)
    fields = {**dict(zip(("precision", "height", "width"), struct.unpack_from(">BHH", data))), **changes}
    frame = segment(marker, struct.pack(">BHH", *fields.values()) + data[5:])
    return jpeg.replace(segment(old_marker, data), frame)


def test_ratios_that_libjpeg_lacks_are_decoded_and_unchecked(tmp_path):
    """One MCU of flat blocks: sampling 3x1, 2x1, 1x1, and every difference and coefficient zero."""
    one_code = b"\1" + bytes(15) + b"\0"
    jpeg = (b"\xff\xd8" + segment(DQT, b"\0" + b"\1" * 64)
            + segment(DHT, b"\0" + one_code + b"\x10" + one_code)
            + segment(0xC0, b"\x08\0\x08\0\x18\3\1\x31\0\2\x21\0\3\x11\0")
            + segment(SOS, b"\3\1\0\2\0\3\0\0\x3f\0") + b"\0\x0f\xff\xd9")
    assert view_pam(tmp_path, jpeg)[1] == b"\x80" * 24 * 8 * 3
    vitrine("pack", tmp_path / "input", "-o", tmp_path / "bag")
    assert "Fractional sampling" in (tmp_path / "bag/uvc/views.tsv").read_text()


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("coding", [[], ["-progressive"], ["-arithmetic"]], ids=str)
def test_every_engine(tmp_path, engine, coding):
    jpeg = cjpeg(37, 23, *coding)
    assert view_pam(tmp_path, jpeg, "--engine", engine)[1] == djpeg(jpeg)[1]


@needs_shared
def test_the_corpus(tmp_path):
    """test_jpeg_deep.py has the files that libjpeg-turbo 2.1 cannot read."""
    files = {path: path.read_bytes() for path in sorted((SHARED / "corpora/jpeg").glob("*/*.jpg"))
             if not is_beyond_libjpeg(path)}
    assert len(files) > 190
    compare(tmp_path, files)


def test_unsupported_variants_are_named(tmp_path):
    jpeg = cjpeg(16, 16)
    for name, variant in {
        "hierarchical": with_frame(jpeg, 0xC5),
        "JPEG-LS": with_frame(jpeg, 0xF7),
    }.items():
        message = view(tmp_path, variant, ".png", status=2)[1]
        assert "unsupported: " in message and name in message


@pytest.mark.parametrize("coding", CODINGS, ids=str)
def test_a_height_given_by_dnl(tmp_path, coding):
    jpeg = cjpeg(21, 37, *coding)
    marker = next(marker for marker, _ in segments_of(jpeg)[0] if marker in FRAMES)
    late = with_frame(jpeg, marker, height=0)
    assert "the height is zero" in view(tmp_path, late, ".pam", status=1)[1]
    first_scan = len(late) - len(segments_of(late)[1])
    end = re.compile(b"\xff[^\0]").search(late, first_scan + 2).start()
    assert view_pam(tmp_path, late[:end] + segment(DNL, b"\0\x25") + late[end:])[1] == djpeg(jpeg)[1]


def test_damage_is_named(tmp_path):
    jpeg = cjpeg(64, 64, "-restart", "1")
    for cause, damaged in {
        "ends inside a scan": jpeg[:-2],
        "data ends too soon": jpeg[:-40] + b"\xff\xd9",
        "restart marker": jpeg.replace(b"\xff\xd1", b"\xff\xd5"),
        "goes on after its last block": edit_jpeg(jpeg, last=b"surplus data of some length"),
        "quantisation table that was never defined": edit_jpeg(jpeg, without=[DQT]),
        "before the frame header": edit_jpeg(jpeg, without=[0xC0]),
        "SOI": b"\0" + jpeg[1:],
        "too short for a picture": with_frame(cjpeg(8, 8, "-progressive"), 0xC2, width=65000, height=65000),
    }.items():
        message = view(tmp_path, damaged, ".png", status=1)[1]
        assert "damaged: " in message and cause in message


def test_the_first_rows_of_a_wide_flat_picture_are_within_the_default_limit(tmp_path):
    grey = b"\x80" * 65500 * 16
    jpeg = subprocess.run(["cjpeg", "-arithmetic", "-progressive", "-sample", "2x2"],
                          input=b"P5 65500 16 255\n" + grey, capture_output=True, check=True).stdout
    assert view_pam(tmp_path, jpeg)[1] == grey


def test_a_flipped_bit_is_damage_or_harmless_but_no_disagreement(tmp_path):
    generator, files = random.Random(2), {}
    for coding in CODINGS:
        jpeg = cjpeg(24, 16, "-restart", "1", *coding)
        for _ in range(80):
            flipped = bytearray(jpeg)
            flipped[generator.randrange(2, len(jpeg))] ^= 1 << generator.randrange(8)
            files[f"{len(files)}.jpg"] = bytes(flipped)
    rows = views(make_bag(tmp_path, files, status=1)).values()
    assert {row["result"] for row in rows} - {"unsupported", "unchecked"} == {"exact", "damaged"}
    assert any("does not notice" in row["note"] for row in rows)


def test_libjpeg_settles_a_doubt(tmp_path):
    """It reads a few surplus bytes ahead without a word, and warns of them before a restart."""
    jpeg = cjpeg(8, 16, "-grayscale", "-restart", "1")
    files = {"end.jpg": edit_jpeg(jpeg, last=b"x"),
             "restart.jpg": jpeg.replace(b"\xff\xd0", b"8 bytes!\xff\xd0")}
    assert [djpeg(content)[0] for content in files.values()] == [0, 2]
    rows = views(make_bag(tmp_path, files, status=1)).values()
    assert [row["result"] for row in rows] == ["exact", "damaged"]
    assert all("goes on after its last block" in row["note"] for row in rows)


def test_impossible_coefficients_are_doubted(tmp_path):
    jpeg = edit_jpeg(cjpeg(8, 8, "-grayscale", "-quality", "100"), without=[DQT],
                     first=segment(DQT, b"\0" + b"\xff" * 64))
    assert "too large for 8-bit samples" in view(tmp_path, jpeg, ".pam")[1]


def test_a_tiny_file_cannot_claim_a_gigantic_picture(tmp_path):
    jpeg = with_frame(cjpeg(8, 8, "-arithmetic"), 0xC9, width=65000, height=65000)
    assert "input: a picture of 65000 by 65000 pixels is past" in view(tmp_path, jpeg, ".png", status=3)[1]


@pytest.mark.parametrize("coding", CODINGS[1:], ids=str)
def test_seeded_damage_never_faults_the_decoder(tmp_path, coding):
    generator = random.Random(str(coding))
    jpeg = cjpeg(40, 24, "-restart", "3B", *coding)
    first_scan = len(jpeg) - len(segments_of(jpeg)[1])
    for _ in range(15):
        view(tmp_path, jpeg[:generator.randrange(len(jpeg))], ".pam", status=1, name="cut.jpg")
    refused = 0
    for _ in range(50):
        damaged, at = bytearray(jpeg), generator.randrange(3, len(jpeg))
        damaged[at] ^= 1 << generator.randrange(8)
        pam, message = view(tmp_path, damaged, ".pam", status=None)
        assert pam or "damaged: " in message or "unsupported: " in message, message
        assert not pam or at < first_scan or djpeg(damaged)[0] != 1
        refused += not pam
    assert refused
