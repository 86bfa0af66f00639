"""12-bit and lossless JPEG, which libjpeg-turbo 2.1 cannot read. The peers are Thomas Richter's `jpeg`, and
libjpeg-turbo 3 if VITRINE_LIBJPEG_TURBO_3 names the folder of its programs."""
import itertools
import os
import random
import shutil
import struct
import subprocess

import pytest

from bags import make_bag, views
from picture_support import is_beyond_libjpeg, rows_in, scene, segment, view, view_pam, view_xml
from support import ENGINES, SHARED, needs_shared

TURBO_3 = os.environ.get("VITRINE_LIBJPEG_TURBO_3")
needs_jpeg = pytest.mark.skipif(not shutil.which("jpeg"), reason="libjpeg-tools is not installed")
JFIF = segment(0xE0, b"JFIF\0\1\1\0\0\1\0\1\0\0")
PREDICTORS = {1: lambda a, b, c: a, 2: lambda a, b, c: b, 3: lambda a, b, c: c, 4: lambda a, b, c: a + b - c,
              5: lambda a, b, c: a + (b - c >> 1), 6: lambda a, b, c: b + (a - c >> 1),
              7: lambda a, b, c: a + b >> 1}


def packed(samples, depth):
    return b"".join(sample.to_bytes(2 if depth > 8 else 1, "big") for sample in samples)


def unpacked(data, depth):
    return struct.unpack(f">{len(data) // 2}H", data) if depth > 8 else tuple(data)


def pnm(width, height, count, depth):
    samples = [sample * 0x101 >> 16 - depth for sample in scene(width, height, depth)[::4 - count]]
    return b"P%d\n%d %d\n%d\n" % (5 + count // 3, width, height, 2 ** depth - 1) + packed(samples, depth)


def samples_of(picture):
    return picture.split(b"\n", 3)[3]


def peer(folder, content, *options):
    """Encodes or decodes with `jpeg`, whose exit status does not tell of failure."""
    (folder / "in").write_bytes(content)
    (folder / "out").unlink(missing_ok=True)
    result = subprocess.run(["jpeg", *map(str, options), "in", "out"], cwd=folder, capture_output=True)
    assert not result.stderr
    return (folder / "out").read_bytes()


def distance(ours, theirs, depth):
    return max(abs(a - b) for a, b in zip(unpacked(ours, depth), unpacked(theirs, depth), strict=True))


def differences(plane, predictor, bits, restart_rows):
    def predicted(x, y):
        if y % restart_rows == 0:
            return plane[y][x - 1] if x else 1 << bits - 1
        above = plane[y - 1]
        return PREDICTORS[predictor](plane[y][x - 1], above[x], above[x - 1]) if x else above[0]
    return [[(sample - predicted(x, y) + 32767) % 65536 - 32767 for x, sample in enumerate(row)]
            for y, row in enumerate(plane)]


def coded(values):
    """Each size's code is that size in 5 bits."""
    bits = ""
    for value in values:
        size = abs(value).bit_length()
        bits += f"{size:05b}" + (f"{(value - (value < 0)) % 2 ** size:0{size}b}" if size % 16 else "")
    bits += "1" * (-len(bits) % 8)
    return int(bits, 2).to_bytes(len(bits) // 8, "big").replace(b"\xff", b"\xff\0")


def lossless(planes, depth, factors=None, predictor=1, shift=0, restart=0, interleaved=True, first=b""):
    """The first plane has the largest factors, and each is whole MCUs. `restart` counts rows of MCUs."""
    factors = factors or [(1, 1)] * len(planes)
    frame = struct.pack(">BHHB", depth, len(planes[0]), len(planes[0][0]), len(planes))
    frame += b"".join(bytes([i + 1, 16 * across + down, 0]) for i, (across, down) in enumerate(factors))
    jpeg = b"\xff\xd8" + first + segment(0xC3, frame)
    jpeg += segment(0xC4, bytes(5) + b"\x11" + bytes(11) + bytes(range(17)))
    for scan in [range(len(planes))] if interleaved else [[i] for i in range(len(planes))]:
        shapes = [factors[i] if len(scan) > 1 else (1, 1) for i in scan]
        across, down = len(planes[scan[0]][0]) // shapes[0][0], len(planes[scan[0]]) // shapes[0][1]
        rows = restart or down
        parts = [differences(planes[i], predictor, depth - shift, rows * v)
                 for i, (_, v) in zip(scan, shapes)]
        jpeg += segment(0xDD, struct.pack(">H", restart * across))
        names = b"".join(bytes([i + 1, 0]) for i in scan)
        jpeg += segment(0xDA, bytes([len(scan)]) + names + bytes([predictor, 0, shift]))
        for count, top in enumerate(range(0, down, rows)):
            jpeg += bytes([0xFF, 0xD0 + (count - 1) % 8]) if count else b""
            jpeg += coded(part[row * v + y][column * h + x] for row in range(top, min(top + rows, down))
                          for column in range(across) for part, (h, v) in zip(parts, shapes)
                          for y in range(v) for x in range(h))
    return jpeg + b"\xff\xd9"


def noise(generator, width, height, bits):
    """The extremes make differences wrap, and give the one of 32768."""
    return [[generator.choice([0, 1 << bits - 1, 2 ** bits - 1, generator.getrandbits(bits)])
             for _ in range(width)] for _ in range(height)]


@pytest.mark.parametrize("predictor", PREDICTORS)
def test_lossless_files_give_back_their_samples(tmp_path, predictor):
    generator = random.Random(predictor)
    for depth in (predictor + 1, predictor + 8, 16):
        shift = generator.choice([0, 0, generator.randrange(depth)])
        factors = generator.choice([[(1, 1)], [(1, 1)] * 3, [(2, 2), (1, 2), (1, 1)], [(3, 1)]])
        planes = [noise(generator, 5 * h, 11 * v, depth - shift) for h, v in factors]
        jpeg = lossless(planes, depth, factors, predictor, shift, generator.choice([0, 1, 3]),
                        generator.random() < 0.6)
        (across, down), picture = factors[0], view_xml(tmp_path, jpeg)
        assert picture.findtext("Depth") == str(depth)
        assert rows_in(picture) == packed((plane[y * v // down][x * h // across] << shift
                                           for y in range(11 * down) for x in range(5 * across)
                                           for plane, (h, v) in zip(planes, factors)), depth)


def test_lossless_colours_are_never_converted(tmp_path):
    planes = [[[1000]], [[2000]], [[3000]], [[4000]]]
    for jpeg, colour, samples in [(lossless(planes[:3], 12), "2", (1000, 2000, 3000)),
                                  (lossless(planes[:3], 12, first=JFIF), "5", (1000, 2000, 3000)),
                                  (lossless(planes, 12), "4", (3095, 2095, 1095, 95))]:
        picture = view_xml(tmp_path, jpeg)
        assert (picture.findtext("Colour"), unpacked(rows_in(picture), 12)) == (colour, samples)
    ycck = lossless(planes, 12, first=segment(0xEE, b"Adobe\0\x64\0\0\0\0\2"))
    assert "unsupported: lossless JPEG in YCCK" in view(tmp_path, ycck, ".xml", status=2)[1]


@needs_jpeg
@pytest.mark.parametrize("coding", ["-h", "-a"])
def test_lossless_files_of_another_writer(tmp_path, coding):
    extras = [[], ["-z", 46], ["-n"]]
    for (count, depth), extra in itertools.product([(1, 2), (3, 8), (1, 12), (3, 16)], extras):
        source = pnm(23, 19, count, depth)
        assert view_pam(tmp_path, peer(tmp_path, source, "-p", "-c", coding, *extra))[1] == samples_of(source)


@needs_jpeg
@pytest.mark.parametrize("coding", [["-h"], ["-a"], ["-v"], ["-v", "-a"]], ids=str)
def test_12_bits_are_within_rounding_of_another_decoder(tmp_path, coding):
    for count, options in [(1, ["-q", 100]), (1, ["-q", 30, "-z", 3]), (3, ["-q", 90, "-c"])]:
        jpeg = peer(tmp_path, pnm(37, 29, count, 12), *coding, *options)
        fields, samples = view_pam(tmp_path, jpeg)
        assert fields["MAXVAL"] == "4095" and distance(samples, samples_of(peer(tmp_path, jpeg)), 12) <= 3


@needs_jpeg
@needs_shared
def test_the_corpus(tmp_path):
    paths = [path for path in sorted((SHARED / "corpora/jpeg").glob("*/*.jpg")) if is_beyond_libjpeg(path)]
    assert len(paths) > 70
    for path in paths:
        picture = view_xml(tmp_path, path.read_bytes())
        twin = path.with_name(path.name.replace("dnl", "grayscale"))  # `jpeg` misreads some files with DNL
        jpeg = twin.read_bytes().replace(b"Adobe\0\x65", b"Adobe\0\x64")  # the one version that it knows
        theirs = peer(tmp_path, jpeg, *(["-c"] if picture.findtext("Colour") == "5" else []))
        allowed = 0 if "lossless" in path.parent.name else 3
        assert distance(rows_in(picture), samples_of(theirs), int(picture.findtext("Depth"))) <= allowed, path


@pytest.mark.skipif(not TURBO_3, reason="VITRINE_LIBJPEG_TURBO_3 is not set")
def test_12_bits_equal_libjpeg_turbo_3(tmp_path):
    def run(program, content, *options):
        return subprocess.check_output([f"{TURBO_3}/{program}", *options], input=content)
    (tmp_path / "scans").write_text("0 1 2: 0 0 0 1; 0: 1 2 0 0;")
    for sampling, coding in itertools.product(["1x1", "2x1", "1x2", "2x2", "2x4"], [
            [], ["-progressive"], ["-arithmetic"], ["-scans", tmp_path / "scans"]]):
        jpeg = run("cjpeg", pnm(29, 71, 3, 12), "-precision", "12", "-sample", sampling, *coding)
        assert view_pam(tmp_path, jpeg)[1] == samples_of(run("djpeg", jpeg, "-dct", "int"))


@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine(tmp_path, engine):
    plane = noise(random.Random(0), 9, 7, 16)
    samples = view_pam(tmp_path, lossless([plane], 16, predictor=6), "--engine", engine)[1]
    assert samples == packed(itertools.chain(*plane), 16)


@needs_jpeg
def test_a_file_is_unchecked_only_if_the_library_is_too_old(tmp_path):
    files = {"12.jpg": peer(tmp_path, pnm(9, 9, 3, 12), "-q", 80),
             "16.jpg": lossless([noise(random.Random(0), 9, 7, 16)] * 4, 16),
             "8.jpg": lossless([[[1, 2]], [[3, 4]], [[5, 6]]], 8, first=JFIF),
             "dnl.jpg": peer(tmp_path, pnm(9, 9, 1, 8), "-q", 80, "-n"),
             "qm.jpg": peer(tmp_path, pnm(9, 9, 1, 8), "-p", "-a")}
    rows = list(views(make_bag(tmp_path, files)).values())
    deep = "unchecked" if "libjpeg-turbo 2." in rows[-1]["note"] else "exact"
    assert [row["result"] for row in rows] == [deep] * 3 + ["unchecked"] * 2


def test_damage_is_named(tmp_path):
    plane = noise(random.Random(0), 4, 4, 8)
    jpeg = lossless([plane], 8, restart=1)
    for cause, damaged in {
        "restarts within a row": jpeg.replace(segment(0xDD, b"\0\4"), segment(0xDD, b"\0\3")),
        "impossible parameters": jpeg.replace(segment(0xDA, b"\1\1\0\1\0\0"), segment(0xDA, b"\1\1\0\0\0\0")),
        "not from 2 to 16": lossless([plane], 17),
        "ends too soon": lossless([plane], 8)[:-4] + b"\xff\xd9",
    }.items():
        assert cause in view(tmp_path, damaged, ".xml", status=1)[1]
    assert "more bits than the frame allows" in view(tmp_path, lossless([plane], 7), ".xml")[1]


@needs_jpeg
def test_seeded_damage_never_faults_the_decoder(tmp_path):
    generator, files = random.Random(1), {}
    for options in (["-p", "-c", "-h"], ["-p", "-c", "-a"], ["-q", 80, "-v"], ["-q", 80, "-a", "-n"]):
        jpeg = peer(tmp_path, pnm(12, 10, 3, 12), *options, "-z", 12)
        for _ in range(60):
            flipped = bytearray(jpeg)
            flipped[generator.randrange(3, len(jpeg))] ^= 1 << generator.randrange(8)
            files[f"{len(files)}.jpg"] = bytes(flipped)
    results = {row["result"] for row in views(make_bag(tmp_path, files, status=1)).values()}
    assert "damaged" in results and results <= {"damaged", "unsupported", "unchecked", "exact"}


def test_ffmpegs_lossless_colours_are_not_taken_for_rgb(tmp_path):
    planes, comment = [[[value]] for value in (81, 90, 240)], segment(0xFE, b"Lavc59.37.100\0")
    assert view_pam(tmp_path, lossless(planes, 8))[1] == bytes([81, 90, 240])
    assert view_pam(tmp_path, lossless(planes, 8, first=comment))[1] == bytes([238, 14, 14])
    assert "FFmpeg's own colour" in view(tmp_path, lossless(planes, 9, first=comment), ".png", status=2)[1]
