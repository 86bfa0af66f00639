"""What the TIFF decoder keeps of a file's tags, and what it makes of flaws, damage and other variants."""
import io
import random
import struct
import zlib

import pytest
from PIL import Image

from picture_support import flatten, view
from tiff_support import (ASCII, BITS, BYTE, CHILDREN, COMPRESSION, DEFLATE, DOUBLE, FLOAT, HEIGHT, LONG, LZW,
                          OFFSETS, PACKBITS, PHOTOMETRIC, PREDICTOR, RATIONAL, ROWS, SHORT, SIZES, UNDEFINED,
                          WIDTH, lzw, needs_tools, on_host, packed, page, pictures, pixels, tiff, tiffcp)

RGB = pixels(8, 6, 3)
TAGS = {
    270: (ASCII, "Café\0".encode("latin-1")), 271: (ASCII, "Büro".encode()), 33432: (ASCII, b"One\0Two\0"),
    274: (SHORT, [6]), 282: (RATIONAL, [11811, 100]), 283: (RATIONAL, [600, 10]), 296: (SHORT, [3]),
    700: (BYTE, b"<x:xmpmeta/>"), 34675: (UNDEFINED, b"a profile"), 33723: (LONG, [0x1C020000, 7]),
    65000: (UNDEFINED, b"private"),
    34665: (LONG, [{36867: (ASCII, b"2001:02:03 04:05:06\0"), 33434: (RATIONAL, [1, 250]),
                    40965: (LONG, [{1: (ASCII, b"R98\0")}])}]),
    34853: (LONG, [{1: (ASCII, b"N\0"), 2: (RATIONAL, [52, 1, 4, 1, 30, 1])}]),
}


def changed(tags, **options):
    return tiff(page(RGB, tags=tags, **options))


def others_in(picture):
    return {other[0].text: bytes.fromhex(other[1].text) for other in picture.findall("Other")}


@pytest.mark.parametrize("order, big", [("<", False), (">", False), (">", True)])
def test_every_tag_is_kept(tmp_path, order, big):
    content = tiff(page(RGB, tags=TAGS), order=order, big=big)
    picture, = pictures(tmp_path, content)
    assert {text.findtext("Keyword"): text.findtext("Value") for text in picture.findall("Text")} == {
        "ImageDescription": "Café", "Make": "Büro", "Copyright": "One"}
    assert "".join(picture.find("Resolution").itertext()).replace(" ", "") == "21181110060010"
    assert picture.findtext("Orientation") == "6"
    others, mark = others_in(picture), {"<": "II", ">": "MM"}[order]
    assert others[f"TIFF 33723 LONG {mark}"] == struct.pack(order + "II", 0x1C020000, 7)
    assert others["TIFF 65000 UNDEFINED"] == b"private" and others["TIFF 33432 ASCII"] == b"One\0Two\0"
    assert not {"270", "273", "700", "34665", "34675"} & {name.split()[1] for name in others}

    assert bytes.fromhex(picture.findtext("Profile")) == b"a profile"
    png = Image.open(io.BytesIO(view(tmp_path, content, ".png")[0]))
    exif = png.getexif()
    assert png.info["XML:com.adobe.xmp"] == "<x:xmpmeta/>" and exif[274] == 6
    assert exif.get_ifd(34665)[36867] == "2001:02:03 04:05:06" and exif.get_ifd(34665)[33434] == 1 / 250
    assert exif.get_ifd(34853)[2] == (52, 4, 30) and exif.get_ifd(40965)[1] == "R98"
    assert packed(tmp_path, {"a": content}) == {"a": ("exact", "-")}


def test_resolutions_of_other_types(tmp_path):
    files = {str(kind): changed({282: (kind, [value]), 283: (kind, [value])})
             for kind, value in [(SHORT, 300), (FLOAT, 72.5), (DOUBLE, 118.11)]}
    assert packed(tmp_path, files) == dict.fromkeys(files, ("exact", "-"))


def in_a_circle():
    return tiff(page(RGB), last_link=struct.unpack_from("<I", tiff(page(RGB)), 4)[0])


def test_slips_of_real_writers_pass(tmp_path):
    slips = {  # the file, and the warning
        "unsorted": (tiff(page(RGB), sorts=False), "-"),
        "no rows": (changed({ROWS: None}), "-"),
        "endless strip": (changed({ROWS: (LONG, [0xFFFFFFFF])}), "-"),
        "one depth": (changed({BITS: (SHORT, [8])}), "-"),
        "no stack": (changed({270: (ASCII, b"ImageJ=1.53\nimages=1\n\0")}), "-"),
        "no link": (changed({})[:-4], "-"),
        "idle predictor": (changed({PREDICTOR: (SHORT, [2])}), "-"),
        "size 0": (changed({SIZES: (LONG, [0])}, compression=LZW), "-"),
        "no sizes": (changed({SIZES: None}), "sizes of the strips or tiles are missing"),
        "no LZW sizes": (changed({SIZES: None}, compression=LZW), "are missing"),
        "small size": (changed({SIZES: (LONG, [5])}), "longer than its recorded size"),
        "no photometric": (changed({PHOTOMETRIC: None}), "is guessed"),
        "odd type": (changed({999: (77, b"x")}), "unknown type"),
        "lost Exif": (changed({34665: (LONG, [99999])}), "Exif data cannot be read"),
        "surplus": (changed({}, compression=DEFLATE, coder=lambda data: zlib.compress(data * 2)), "holds"),
        "circle": (in_a_circle(), "in a circle"),
    }
    results = packed(tmp_path, {name: content for name, (content, _) in slips.items()})
    for name, (content, warning) in slips.items():
        assert on_host(content)[1] == flatten(RGB, 8), name
        assert results[name][0] == "exact" and warning in results[name][1], (name, results[name])


def assert_results(folder, result, files):
    for cause, found in packed(folder, files).items():
        assert found[0] == result and cause in found[1] and ", at byte " in found[1], (cause, found)


def test_variants_are_named(tmp_path):
    raw = page(pixels(2, 2), tags={PHOTOMETRIC: (SHORT, [32803])})
    assert_results(tmp_path, "unsupported", {
        **{name: changed({COMPRESSION: (SHORT, [code])}) for name, code in [
            ("old-style JPEG", 6), ("LZMA", 34925), ("ZSTD", 50000), ("WebP", 50001), ("LogLuv", 34676),
            ("unknown kind of compression", 4242)]},
        "floating-point": changed({339: (SHORT, [3] * 3), BITS: (SHORT, [32] * 3)}),
        "signed": changed({339: (SHORT, [2] * 3)}),
        "more than 16 bits": changed({BITS: (SHORT, [32] * 3)}),
        "different depths": changed({BITS: (SHORT, [5, 6, 5])}),
        "Lab": tiff(page(RGB), page(RGB, photometric=8)),
        "inks": changed({}, photometric=5),
        "predictor": changed({PREDICTOR: (SHORT, [3])}, compression=LZW),
        "sparse": changed({OFFSETS: (LONG, [0]), SIZES: (LONG, [0])}),
        "volume": changed({32997: (SHORT, [2])}),
        "ImageJ": changed({270: (ASCII, b"ImageJ=1.53\nimages=12\n\0")}),
        "MetaMorph": changed({33629: (RATIONAL, [1, 1, 1, 1])}),
        "DNG": changed({50706: (BYTE, b"\1\4\0\0")}),
        "NEF": changed({CHILDREN: (LONG, [{513: (LONG, [8])}, raw])}),
        "CR2": b"II*\0\x10\0\0\0CR\2\0" + bytes(30),
    })


def test_damage_is_named(tmp_path):
    def spoilt_checksum(data):
        return zlib.compress(data + b"surplus")[:-4] + bytes(4)

    assert_results(tmp_path, "damaged", {
        "file ends too soon": b"II*\0\x08",
        "directory lies past the end": changed({})[:50],
        "directory runs past the end": changed({})[:-20],
        "has no picture": b"II*\0\0\0\0\0",
        "missing or 0": changed({WIDTH: None}),
        "fewer strips": changed({ROWS: (SHORT, [2])}),
        "tile lies past the end": changed({OFFSETS: (LONG, [99999])}),
        "tile ends too soon": changed({}, compression=PACKBITS, coder=lambda data: b"\3abcd"),
        "ends before its strip": changed({}, compression=LZW, coder=lambda data: lzw(data[:-9])),
        "stands for nothing": changed({}, compression=LZW, coder=lambda data: b"\x80\x7f\xff\xff"),
        "Adler-32": changed({}, compression=DEFLATE, tile=(16, 16), coder=spoilt_checksum),
        "no colour map": tiff(page(pixels(2, 2, 1, 4), 4, 3)),
        "pages may be lost": tiff(page(RGB), last_link=99999),
    })


def test_a_vast_picture_in_a_small_file_is_refused(tmp_path):
    content = changed({WIDTH: (LONG, [1 << 24]), HEIGHT: (LONG, [1 << 24]), ROWS: None}, compression=LZW)
    assert "limit" in view(tmp_path, content, ".pam", status=3)[1]


@needs_tools
def test_a_broken_fax_row_is_a_doubt_and_the_rest_is_read(tmp_path):
    rows = pixels(200, 20, 1, 1)
    content = bytearray(tiffcp(tmp_path, tiff(page(rows, 1)), "-c", "g3:1d"))
    content[100:102] = b"\0\x80"
    result, samples = on_host(bytes(content))
    assert result.returncode == 0 and b"doubt: a row of fax data" in result.stderr
    assert samples != flatten(rows, 1) and samples.endswith(flatten(rows[10:], 1))
    assert packed(tmp_path, {"a": content})["a"][0] == "damaged"


@needs_tools
def test_random_damage_ends_in_a_verdict(tmp_path):
    generator, bits = random.Random(3), tiff(page(pixels(40, 20, 1, 1), 1))
    files = [changed(TAGS, compression=LZW, strip=2, planar=True),
             changed({}, compression=DEFLATE, tile=(16, 16)),
             changed({530: (SHORT, [1, 1])}, compression=PACKBITS, photometric=6),
             tiffcp(tmp_path, bits, "-c", "g3:2d"), tiffcp(tmp_path, bits, "-c", "g4"),
             tiffcp(tmp_path, changed({}), "-c", "jpeg", "-r", 16)]
    damaged = {}
    for number in range(240):
        content = damaged[str(number)] = bytearray(files[number % len(files)])
        content[generator.randrange(4, len(content))] = generator.randrange(256)
    results = {result for result, _ in packed(tmp_path, damaged).values()}
    assert {"exact", "damaged"} <= results and "fault" not in results
