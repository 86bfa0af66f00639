"""The PNG decoder: against pixels that the tests encode, PngSuite and libpng."""
import random
import struct
import zlib

import pytest
from PIL import ImageCms

from picture_support import (SAMPLES, check_by_packing, chunk, chunks_of, decode_png, encode_png, flatten,
                             header, rows_in, small_png, view, view_pam, view_xml)
from support import ENGINES, SHARED, needs_shared

FORMS = [(0, 1), (0, 2), (0, 4), (0, 8), (0, 16), (2, 8), (2, 16), (3, 1), (3, 2), (3, 4), (3, 8), (4, 8),
         (4, 16), (6, 8), (6, 16)]
SUITE = sorted((SHARED / "corpora/png").glob("*.png"))
END = chunk(b"IEND")
TWO_ROWS = zlib.compress(b"\0ab\0cd")


def random_png(width, height, colour_type, depth, interlace, seed):
    generator = random.Random(seed)
    colours = [tuple(generator.getrandbits(depth) for _ in range(SAMPLES[colour_type])) for _ in range(40)]
    rows = [generator.choices(colours, k=width) for _ in range(height)]
    palette = chunk(b"PLTE", generator.randbytes(3 << depth)) if colour_type == 3 else b""
    return rows, encode_png(rows, depth, colour_type, interlace, before=palette, seed=seed)


@pytest.mark.parametrize("colour_type, depth", FORMS)
def test_every_form_at_awkward_sizes(tmp_path, colour_type, depth):
    files = {}
    for width, height in [(1, 1), (1, 9), (2, 2), (3, 5), (5, 1), (8, 8), (9, 4), (33, 19)]:
        for interlace in (0, 1):
            rows, png = random_png(width, height, colour_type, depth, interlace, seed=len(files) + 16 * depth)
            assert rows_in(view_xml(tmp_path, png)) == flatten(rows, depth), (width, height, interlace)
            files[f"{len(files)}.png"] = png
    check_by_packing(tmp_path, files)


@pytest.mark.parametrize("level, strategy", [(0, 0), (1, 0), (9, 0), (6, zlib.Z_HUFFMAN_ONLY),
                                             (6, zlib.Z_RLE), (6, zlib.Z_FIXED)])
def test_long_streams_with_long_codes_and_far_matches(tmp_path, level, strategy):
    generator = random.Random(level)
    samples = bytearray(min(int(generator.expovariate(0.08)), 255) for _ in range(40000))
    while len(samples) < 500000:
        start = len(samples) - generator.choice([1, 7, 300, 32000])
        samples += samples[start:start + generator.randrange(400)] + generator.randbytes(2)
    rows = [samples[at:at + 1000] for at in range(0, 500000, 1000)]
    packer = zlib.compressobj(level, strategy=strategy)
    data = b"".join(packer.compress(b"\0" + row) + (packer.flush(zlib.Z_SYNC_FLUSH) if y % 90 == 0 else b"")
                    for y, row in enumerate(rows)) + packer.flush()
    assert view_pam(tmp_path, header(1000, 500) + chunk(b"IDAT", data) + END)[1] == samples[:500000]


@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine(tmp_path, engine):
    rows, png = random_png(21, 13, 6, 16, 1, seed=1)
    assert view_pam(tmp_path, png, "--engine", engine)[1] == flatten(rows, 16)


def as_pam(png):
    """What PAM should hold: the palette expanded, and transparency as alpha."""
    (_, _, depth, colour_type), rows = decode_png(png)
    chunks = dict(chunks_of(png))
    clear = chunks.get(b"tRNS")
    if colour_type == 3:
        opacities = (clear or b"").ljust(256, b"\xff") if clear and min(clear) < 255 else b""
        return 255, b"".join(chunks[b"PLTE"][3 * i:3 * i + 3] + opacities[i:i + 1]
                             for row in rows for i, in row)
    if clear:
        key = struct.unpack(f">{len(clear) // 2}H", clear)
        rows = [[(*pixel, 0 if pixel == key else 2 ** depth - 1) for pixel in row] for row in rows]
    return 2 ** depth - 1, flatten(rows, depth)


@needs_shared
def test_valid_files_of_the_suite(tmp_path):
    files = {path.name: path.read_bytes() for path in SUITE if not path.name.startswith("x")}
    assert len(files) > 150
    for name, png in files.items():
        fields, samples = view_pam(tmp_path, png)
        assert (int(fields["MAXVAL"]), samples) == as_pam(png), name
        rendering, remarks = view(tmp_path, png, ".png")
        assert decode_png(rendering) == decode_png(png) and not remarks, name
        for kind, data in chunks_of(png):
            if kind not in (b"IHDR", b"IDAT", b"zTXt", b"iTXt", b"tRNS"):
                assert (kind, data) in chunks_of(rendering), (name, kind)
        assert as_pam(rendering) == as_pam(png), name
    check_by_packing(tmp_path, files)


@needs_shared
def test_damaged_files_of_the_suite(tmp_path):
    causes = {"xc1": "colour type", "xc9": "colour type", "xcr": "line ends",
              "xcs": "IDAT chunk has a wrong CRC",
              "xd0": "bit depth", "xd3": "bit depth", "xd9": "bit depth", "xdt": "no IDAT",
              "xhd": "IHDR chunk has a wrong CRC", "xlf": "line ends", "xs1": "signature", "xs2": "signature",
              "xs4": "signature", "xs7": "signature"}
    for start, cause in causes.items():
        png = next(path for path in SUITE if path.name.startswith(start)).read_bytes()
        message = view(tmp_path, png, ".png", status=1)[1]
        assert "damaged" in message and cause in message and "at byte" in message


def two_by_two(data):
    return header(2, 2) + chunk(b"IDAT", data) + END


DAMAGED = {
    "without an IEND": two_by_two(TWO_ROWS)[:-12],
    "ends inside its IDAT": two_by_two(TWO_ROWS)[:-20],
    "wrong Adler-32": two_by_two(TWO_ROWS[:-1] + b"\0"),
    "compressed data ends too soon": two_by_two(TWO_ROWS[:-5]),
    "wrong zlib header": two_by_two(b"\x79" + TWO_ROWS[1:]),
    "block of an unknown kind": two_by_two(b"\x78\x9c\x07\0\0\0\0"),
    "stored block": two_by_two(b"\x78\x9c\x01\x06\0\0\0" + bytes(10)),
    "before its start": two_by_two(b"\x78\x9c\x03\x02\0\0\0\0\0"),
    "before the last row": two_by_two(zlib.compress(b"\0ab")),
    "unknown filter": two_by_two(zlib.compress(b"\0ab\5cd")),
    "no PLTE": header(2, 2, 8, 3) + chunk(b"IDAT", TWO_ROWS) + END,
    "second IHDR": header(2, 2) + two_by_two(TWO_ROWS)[8:],
    "not four letters": small_png(before=chunk(b"ab1d")),
    "width or the height": header(0, 2) + END,
    "too short for a picture": header(2 ** 31 - 1, 2 ** 31 - 1, 16, 6, 1) + chunk(b"IDAT", TWO_ROWS) + END,
}


@pytest.mark.parametrize("cause", DAMAGED)
def test_damage_is_named(tmp_path, cause):
    message = view(tmp_path, DAMAGED[cause], ".pam", status=1)[1]
    assert "input: damaged: " in message and cause in message


def test_unknown_critical_chunks_are_unsupported(tmp_path):
    assert "unknown type ABCD" in view(tmp_path, small_png(before=chunk(b"ABCD")), ".png", status=2)[1]
    apple = small_png()[:8] + chunk(b"CgBI", bytes(4)) + small_png()[8:]
    assert "CgBI" in view(tmp_path, apple, ".png", status=2)[1]


GAMMA = chunk(b"gAMA", struct.pack(">I", 45455))
PROFILE = zlib.compress(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
HARMLESS = {
    "bytes after the end": small_png() + b"trailing",
    "tEXt chunk has a wrong CRC": small_png(before=chunk(b"tEXt", b"Title\0x")[:-1] + b"?"),
    "gAMA chunk is out of place": small_png(after=GAMMA),
    "second gAMA": small_png(before=GAMMA * 2),
    "pHYs chunk is malformed": small_png(before=chunk(b"pHYs", b"short")),
    "tRNS chunk is malformed": small_png(before=chunk(b"tRNS", b"\0")),
    "iCCP chunk is malformed": small_png(before=chunk(b"iCCP", b"name\0\0not zlib")),
    "no effect, at byte 33": small_png(before=chunk(b"iCCP", b"bad sum\0\0" + PROFILE[:-4] + bytes(4))),
    "or too large": small_png(after=chunk(b"zTXt", b"k\0\0" + zlib.compress(bytes(17 << 20)))),
    "animated PNG": small_png(before=chunk(b"acTL", bytes(8)), after=chunk(b"fdAT", bytes(9))),
    "stands apart": small_png(after=GAMMA + chunk(b"IDAT")),
    "after the last row": header(2, 2, 8, 2) + chunk(b"IDAT", zlib.compress(
        b"\0" + bytes(range(1, 7)) + b"\0" + bytes(range(7, 13)) + bytes(7))) + END,
}


def test_harmless_faults_are_warnings(tmp_path):
    for warning, png in HARMLESS.items():
        pam, remarks = view(tmp_path, png, ".pam")
        assert pam.endswith(b"ENDHDR\n" + bytes(range(1, 13)))
        assert "warning: " in remarks and warning in remarks
    check_by_packing(tmp_path, {f"{i}.png": png for i, png in enumerate(HARMLESS.values())})


def test_an_index_past_the_palette_is_black(tmp_path):
    pam, remarks = view(tmp_path, encode_png([[(0,), (3,)]], 2, 3, before=chunk(b"PLTE", b"abc")), ".pam")
    assert pam.endswith(b"abc\0\0\0") and "beyond the end of the palette" in remarks


@pytest.mark.parametrize("png", [
    header(1 << 23, 1, 1) + chunk(b"IDAT", zlib.compress(b"\4" + bytes(1 << 20), 9)) + END,
    header(1 << 21, 1, 8, 6) + chunk(b"IDAT", zlib.compress(bytes(1 + (1 << 23)), 9)) + END,
    header(1000, 1000, 8, 0, 1) + chunk(b"IDAT", zlib.compress(bytes(1001875), 9)) + END,
    small_png(chunk(b"zTXt", b"k\0\0" + zlib.compress(b"\xe9" * 1000000, 9))),
], ids=["one row of bits", "one row of bytes", "interlace", "text"])
def test_long_work_with_nothing_to_send_is_within_the_default_limit(tmp_path, png):
    assert view(tmp_path, png, ".pam")[1] == ""


def test_sides_past_the_default_limit_of_libpng(tmp_path):
    wide = header(1200000, 2, 1, 0, 0) + chunk(b"IDAT", zlib.compress((b"\0" + b"\x5a" * 150000) * 2)) + END
    assert chunks_of(view(tmp_path, wide, ".png")[0])[0] == chunks_of(wide)[0]
    check_by_packing(tmp_path, {"wide.png": wide})
    too_wide = header(2 ** 24 + 1, 1, 1) + chunk(b"IDAT", zlib.compress(bytes(2 ** 21 + 2))) + END
    assert "16777216" in view(tmp_path, too_wide, ".png", status=3)[1]


def test_flipped_bits_under_a_right_crc(tmp_path):
    """zlib is the judge of each stream."""
    generator = random.Random(5)
    lines = b"".join(b"\0" + bytes(generator.choices(b"aaaabbcdefgh", k=30)) for _ in range(20))
    for _ in range(120):
        data = bytearray(zlib.compress(lines))
        data[generator.randrange(generator.choice([30, len(data)]))] ^= 1 << generator.randrange(8)
        try:
            status = int(zlib.decompress(data) != lines)
        except zlib.error:
            status = 1
        view(tmp_path, header(30, 20) + chunk(b"IDAT", bytes(data)) + END, ".pam", status=status)


def test_every_truncation_is_damage(tmp_path):
    png = two_by_two(TWO_ROWS)
    for size in range(len(png)):
        assert "damaged" in view(tmp_path, png[:size], ".png", status=1, name="cut.png")[1]
