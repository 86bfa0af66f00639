"""The BMP decoder, against ImageMagick, Netpbm, Pillow and files whose pixels are known."""
import io
import random
import struct
import subprocess
import xml.etree.ElementTree as ElementTree

import pytest
from PIL import Image

from bags import make_bag, results_of, write_tree
from picture_support import rows_in, scene, view, view_pam, view_xml
from support import SHARED, needs_shared, vitrine

SUITE = SHARED / "corpora/bmp"


def bitmap(width, height, bits, pixels, compression=0, table=b"", more=b"", colours=0):
    """`more` lengthens the header, and `table` holds what comes between it and the pixels."""
    info = struct.pack("<IiiHHIIiiII", 40 + len(more), width, height, 1, bits, compression, 0, 3780, 1890,
                       colours, 0)
    start = 14 + len(info + more + table)
    return b"BM" + struct.pack("<I4xI", start + len(pixels), start) + info + more + table + pixels


def greys(count):
    return b"".join(bytes([i, i, i, 0]) for i in range(count))


def magick(path):
    """Red, green, blue and opacity of each pixel, in 16 bits."""
    raw = subprocess.run(["convert", path, "-depth", "16", "-endian", "MSB", "rgba:-"], capture_output=True,
                         check=True)
    return struct.unpack(f">{len(raw.stdout) // 2}H", raw.stdout)


def by_the_masks(content):
    """What a file with bit fields holds, as the format defines it."""
    start, size, width, height, _, bits, compression = struct.unpack_from("<IIiiHHI", content, 10)
    masks = struct.unpack_from("<4I", content, 54) if compression else (0x7C00, 0x3E0, 0x1F, 0)
    stride, samples = (width * bits + 31) // 32 * 4, []
    for y in range(height - 1, -1, -1) if height > 0 else range(-height):
        for pixel in struct.unpack_from(f"<{width}{'H' if bits == 16 else 'I'}", content, start + y * stride):
            samples += [(pixel & mask) * 65535 / mask if mask else 65535 for mask in masks[:3]
                        + (masks[3] * (size > 52),)]
    return samples


@needs_shared
def test_the_suite(tmp_path):
    files = {path.name: path.read_bytes() for path in SUITE.glob("*.bmp")}
    bag = make_bag(tmp_path, files)
    vitrine("restore", bag, "-o", tmp_path / "out")
    results = results_of(bag)
    assert results.pop("rgba32-61754.bmp") == "unsupported" and set(results.values()) == {"unchecked"}
    for name in results:
        bits, compression = struct.unpack_from("<HI", files[name], 28)
        has_fields = files[name][14] > 12 and (bits == 16 or compression == 3)
        if has_fields:
            expected = by_the_masks(files[name])
        elif bits == 2:
            netpbm = subprocess.run(["bmptopnm", SUITE / name], capture_output=True, check=True).stdout
            expected = [257 * sample for sample in Image.open(io.BytesIO(netpbm)).convert("RGBA").tobytes()]
        elif name in ("pal4rlecut.bmp", "pal4rletrns.bmp"):
            whole = magick(SUITE / "pal4rle.bmp")
            gap = tuple(257 * c for c in files[name][56:53:-1]) + (65535,)
            ours = magick(tmp_path / "out" / f"{name}.png")
            pairs = [(ours[at:at + 4], whole[at:at + 4]) for at in range(0, len(whole), 4)]
            expected = [sample for a, b in pairs for sample in (gap if a == gap else b)]
            assert sum(a == b for a, b in pairs) > len(pairs) / 2
        elif name == "pal4rle.bmp":
            expected = magick(SUITE / name)
        else:
            expected = [257 * sample for sample in Image.open(SUITE / name).convert("RGBA").tobytes()]
        ours = magick(tmp_path / "out" / f"{name}.png")
        assert len(ours) == len(expected), name
        assert max(abs(a - b) for a, b in zip(ours, expected)) <= (128.5 if has_fields else 0), name


@pytest.mark.parametrize("mode", ["1", "L", "P", "RGB"])
@pytest.mark.parametrize("size", [(1, 1), (37, 5), (211, 330)])
def test_pillows_files(tmp_path, mode, size):
    image, file = Image.frombytes("RGB", size, scene(*size)).convert(mode), io.BytesIO()
    image.save(file, "BMP")
    assert view_pam(tmp_path, file.getvalue())[1] == image.convert("RGB").tobytes()


def test_bit_fields_are_scaled_to_the_nearest_and_their_widths_kept(tmp_path):
    masks = struct.pack("<3I", 0xF800, 0x7E0, 0x1F)
    picture = view_xml(tmp_path,
                       bitmap(2, -1, 16, struct.pack("<2H", 0xFFFF, 3 << 11 | 11 << 5 | 1), 3, masks))
    assert rows_in(picture) == bytes([255, 255, 255, 25, 45, 8])
    assert picture.findtext("SignificantBits") == "5 6 5"
    assert picture.findtext("Resolution") == "3 3780 1 1890 1"
    masks = struct.pack("<4I", 0x3FF00000, 0xFFC00, 0x3FF, 0xC0000000)
    picture = view_xml(tmp_path, bitmap(1, 1, 32, struct.pack("<I", 1 << 30 | 0x3FF << 20 | 1), 6, masks))
    assert struct.unpack(">4H", rows_in(picture)) == (65535, 0, 64, 21845)


def test_runs(tmp_path):
    runs = bytes([2, 5, 0, 3, 1, 2, 3, 0, 0, 0, 0, 2, 1, 0, 3, 9, 0, 1])
    content = bitmap(5, 2, 8, runs, 1, greys(16))
    assert rows_in(view_xml(tmp_path, content)) == bytes([0, 9, 9, 9, 0, 5, 5, 1, 2, 3])
    assert "pass over some pixels" in view(tmp_path, content, ".png")[1]
    runs = bytes([3, 0x12, 0, 3, 0x34, 0x50, 0, 1])
    assert rows_in(view_xml(tmp_path, bitmap(6, 1, 4, runs, 2, greys(16)))) == bytes([1, 2, 1, 3, 4, 5])


@pytest.mark.parametrize("opacities, is_kept", [
    (b"\0\0", False), (b"\xff\xff", False), (b"\xff\0", True), (b"\7\7", True)])
def test_an_undeclared_opacity_is_a_second_picture(tmp_path, opacities, is_kept):
    image, file = Image.frombytes("RGB", (1, 2), b"abcdef"), io.BytesIO()
    image.putalpha(Image.frombytes("L", (1, 2), opacities))
    image.save(file, "BMP")
    xml, errors = view(tmp_path, file.getvalue(), ".xml")
    pictures = ElementTree.fromstring(xml).findall("Picture")
    assert [rows_in(picture) for picture in pictures] == [b"abcdef"] + [opacities] * is_kept
    assert ("fourth byte" in errors) == is_kept


def test_a_profile(tmp_path):
    more = bytes(16) + b"DEBM" + bytes(48) + struct.pack("<4I", 4, 128, 3, 0)
    content = bitmap(1, 1, 32, b"\1\2\3\0icc", more=more)
    picture = view_xml(tmp_path, content)
    assert picture.findtext("Profile") == b"icc".hex() and rows_in(picture) == b"\3\2\1"


@pytest.mark.parametrize("content, status, cause", [
    (bitmap(1, 1, 0, bytes(9), 4), 2, "a JPEG inside"), (bitmap(1, 1, 0, bytes(9), 5), 2, "a PNG inside"),
    (bitmap(1, 1, 1, bytes(9), 3), 2, "Huffman"), (bitmap(1, 1, 64, bytes(8)), 2, "64 bits"),
    (bitmap(2, 2, 24, bytes(13)), 1, "ends too soon"), (bitmap(1, 1, 8, bytes(4)), 1, "palette is missing"),
    (bitmap(0, 1, 24, bytes(4)), 1, "no pixels"), (bitmap(1, 1, 7, bytes(4)), 1, "impossible"),
    (bitmap(1, 1, 16, bytes(4), 3, struct.pack("<3I", 5, 2, 8)), 1, "side by side"),
    (bitmap(2, 1, 8, b"\x20\0\0\1", 1, greys(2)), 1, "past the end of its row"),
    (bitmap(60000, 60000, 8, b"\0\1", 1, greys(2)), 3, "past the limit"),
    (b"BMW owners' club, minutes of the meeting", 2, "unknown format")])
def test_refusals_name_their_cause(tmp_path, content, status, cause):
    assert cause in view(tmp_path, content, ".png", status=status)[1]


def test_random_damage_is_no_fault(tmp_path):
    generator, files = random.Random(1), {}
    originals = [bitmap(4, 2, 16, bytes(16), 3, struct.pack("<3I", 0xF00, 0xF0, 0xF)),
                 bitmap(4, 2, 4, bytes([4, 1, 0, 0, 0, 4, 1, 2, 0, 1]), 2, greys(3), colours=3)]
    for i in range(300):
        content = bytearray(originals[i % 2])
        content[generator.randrange(10, len(content))] ^= 1 << generator.randrange(8)
        files[f"{i}.bmp"] = content
    vitrine("pack", write_tree(tmp_path / "source", files), "-o", tmp_path / "bag", "--max-output", "1M",
            status=1)
    assert {"unchecked", "damaged"} <= set(results_of(tmp_path / "bag").values())
    assert "fault" not in results_of(tmp_path / "bag").values()
