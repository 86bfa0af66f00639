"""The JPEG 2000 decoder, against the samples that were encoded and against opj_decompress."""
import contextlib
import io
import os
import random
import struct
import subprocess
from pathlib import Path

import pytest
from PIL import Image, ImageCms

import jpeg2000_support as j2k
from bags import packed_rows, views
from jpeg2000_support import box, colour_box, compress, decompress, definitions, interleaved, jp2, patched
from picture_support import rows_in, view, view_xml
from support import BUILD, ENGINES, vitrine

ORDERS = ["LRCP", "RLCP", "RPCL", "PCRL", "CPRL"]
AWKWARD = "-t 20,17 -d 5,3 -T 2,1 -b 4,8 -c [16,16],[8,8],[4,4] -r 20,5,1"
PLAIN, PLAIN_PLANES = compress()
MARKED, MARKED_PLANES = compress("-SOP -EPH -t 32,32 -r 10,1")


def samples(folder, content):
    return rows_in(view_xml(folder, content))


def header(picture):
    return [int(picture.findtext(tag)) for tag in ("Width", "Height", "Colour", "Depth", "Alpha")]


def numbers(picture, tag):
    return [int(number) for number in " ".join(picture.find(tag).itertext()).split()]


def largest_difference(ours, planes, depth=8):
    theirs = [sample for pixel in zip(*planes) for sample in pixel]
    ours = struct.unpack(f">{len(theirs)}{'H' if depth > 8 else 'B'}", ours)
    return max(abs(a - b) for a, b in zip(ours, theirs))


@pytest.mark.parametrize("options", [
    "-n 1", "-n 6", "-mct 0", "-b 1024,4", "-b 4,1024", "-SOP", "-EPH", "-PLT -TLM", "-t 16,16 -TP R",
    *(f"-p {order} {AWKWARD}" for order in ORDERS),
    *(f"-M {style} -r 30,8,1" for style in (1, 2, 4, 8, 16, 32, 63)),
    "-ROI c=1,U=4", "-ROI c=0,U=30", "-r 9,1 -POC T1=0,0,2,2,3,CPRL/T1=2,0,2,3,3,RLCP"])
def test_reversible_coding_is_exact(tmp_path, options):
    stream, planes = compress(options)
    assert samples(tmp_path, stream) == interleaved(planes)


@pytest.mark.parametrize("depth, signed",
                         [(1, False), (5, True), (8, True), (12, False), (16, False), (16, True)])
def test_depths_and_signs(tmp_path, depth, signed):
    stream, planes = compress("-M 1", depth=depth, signed=signed)
    picture = view_xml(tmp_path, stream)
    assert header(picture) == [45, 38, 2, depth, 0] and rows_in(picture) == interleaved(planes, depth)
    assert numbers(picture, "Signed") == [1, 1, 1] if signed else picture.find("Signed") is None


@pytest.mark.parametrize("options", ["-r 12", "-r 40,15 -M 5"])
def test_planes_that_are_cut_short_are_filled_as_openjpeg_fills_them(tmp_path, options):
    stream, planes = compress(options)
    assert samples(tmp_path, stream) == interleaved(decompress(stream)) != interleaved(planes)


@pytest.mark.parametrize("options, depth, allowed", [
    ("", 8, 1), ("-r 15 -n 5", 8, 1), ("-t 20,17 -d 5,3 -T 2,1", 8, 1), ("-mct 0", 12, 1), ("", 16, 4)])
def test_irreversible_coding_is_close(tmp_path, options, depth, allowed):
    stream, _ = compress("-I " + options, depth=depth)
    assert largest_difference(samples(tmp_path, stream), decompress(stream), depth) <= allowed


def test_derived_quantisation(tmp_path):
    main, parts = j2k.take_apart(compress("-I")[0])
    derived = [(kind, b"\x41" + data[1:3] if kind == j2k.QCD else data) for kind, data in main]
    stream = j2k.put_together(derived, parts)
    assert largest_difference(samples(tmp_path, stream), decompress(stream)) <= 1


@pytest.mark.parametrize("marker", [j2k.PPM, j2k.PPT])
def test_packed_headers(tmp_path, marker):
    assert samples(tmp_path, j2k.with_packed_headers(MARKED, marker)) == interleaved(MARKED_PLANES)


@pytest.mark.parametrize("in_tile", [False, True])
def test_what_is_said_of_a_component_or_a_tile_overrides(tmp_path, in_tile):
    stream, planes = compress("-b 8,8 -M 8", count=1)
    main, [(tile, _, packets)] = j2k.take_apart(stream)
    cod, qcd = dict(main)[j2k.COD], dict(main)[j2k.QCD]
    right = [(j2k.COD, cod), (j2k.QCD, qcd)] if in_tile else []
    wrong = j2k.take_apart(compress("-I -n 2", count=1)[0])[0]
    source = dict(wrong if in_tile else main)
    own = [(j2k.COC, b"\0\0" + source[j2k.COD][5:]), (j2k.QCC, b"\0" + source[j2k.QCD])]
    content = j2k.put_together(wrong[:1] + own + wrong[1:], [(tile, right, packets)])
    assert samples(tmp_path, content) == interleaved(planes)


def test_tile_parts_in_any_order_and_one_without_a_length(tmp_path):
    stream, planes = compress("-t 16,16 -TP R")
    main, parts = j2k.take_apart(stream)
    stream = j2k.put_together(main, (parts[2::3] + parts[1::3] + parts[::3])[::-1])
    at = stream.rindex(j2k.SOT) + 6
    assert samples(tmp_path, stream[:at] + bytes(4) + stream[at + 4:]) == interleaved(planes)


def test_coarse_components_are_repeated(tmp_path):
    stream, (luma, *chroma) = compress("-mct 0", size=(44, 38), spacings=[(1, 1), (2, 2), (2, 2)])
    repeated = [[each[y // 2 * 22 + x // 2] for y in range(38) for x in range(44)] for each in chroma]
    for content in stream, jp2(stream, colour_box(j2k.SYCC)):
        picture = view_xml(tmp_path, content)
        assert header(picture) == [44, 38, 5, 8, 0] and rows_in(picture) == interleaved([luma, *repeated])


def unlike_depths():
    return patched(compress(count=2)[0], j2k.SIZ, 39, b"\3")


def test_a_shallow_channel_is_deepened(tmp_path):
    grey, opacity = decompress(unlike_depths())
    picture = view_xml(tmp_path, unlike_depths())
    assert rows_in(picture) == interleaved([grey, [17 * sample for sample in opacity]])
    assert numbers(picture, "SignificantBits") == [8, 4]


@pytest.mark.parametrize("space, channels, order, colour, alpha", [
    (j2k.SRGB, [(0, 3), (0, 2), (0, 1)], [2, 1, 0], 2, 0),
    (j2k.SRGB, [(1, 0), (0, 1), (0, 2), (0, 3)], [1, 2, 3, 0], 2, 1),
    (j2k.GREY, [(0, 1), (2, 0)], [0, 1], 1, 2),
    (j2k.CMYK, [(0, 1), (0, 2), (0, 3), (0, 4), (1, 0)], [0, 1, 2, 3, 4], 4, 1)])
def test_channel_definitions(tmp_path, space, channels, order, colour, alpha):
    stream, planes = compress(count=len(order))
    content = jp2(stream, colour_box(space) + definitions(*channels))
    picture = view_xml(tmp_path, content)
    assert header(picture)[2:] == [colour, 8, alpha]
    assert rows_in(picture) == interleaved([planes[c] for c in order])
    assert packed_rows(tmp_path, {"a": content})["a"]["result"] == "exact"


def test_palettes(tmp_path):
    stream, (indices,) = compress(count=1, depth=4)
    entries = [(4095 - i, 200 * i, i * i) for i in range(16)]
    plain, turned = (jp2(stream, colour_box(j2k.SRGB) + j2k.palette_boxes(entries, 12) + more)
                     for more in (b"", definitions((0, 3), (0, 2), (0, 1))))
    picture = view_xml(tmp_path, plain)
    assert header(picture)[2:] == [3, 4, 0] and rows_in(picture) == bytes(indices)
    colours = struct.unpack(">64H", bytes.fromhex(picture.findtext("Palette")))
    assert [tuple(value >> 4 for value in colours[at:at + 3]) for at in range(0, 64, 4)] == entries
    assert samples(tmp_path, turned) == j2k.packed(sum((entries[i][::-1] for i in indices), ()), 12)
    assert {row["result"] for row in packed_rows(tmp_path, {"a": plain, "b": turned}).values()} == {"exact"}


def test_metadata_is_kept(tmp_path):
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    exif = b"MM\0*\0\0\0\x08\0\1" + struct.pack(">HHIHHI", 274, 3, 1, 6, 0, 0)
    resolution = box(b"res ", box(b"resd", struct.pack(">4H2b", 1, 1, 1, 1, 0, 0))
                     + box(b"resc", struct.pack(">4H2b", 300, 254, 600, 254, 4, 4)))
    stream = j2k.with_segments(PLAIN, (j2k.COM, b"\0\1caf\xe9"), (j2k.COM, b"\0\0\xff"))
    content = jp2(stream, box(b"colr", b"\2\0\0" + profile) + resolution, brand=b"jpx ",
                  before=box(b"uuid", b"JpgTiffExif->JP2" + exif) + box(b"xml ", "<a>\u5199</a>".encode()),
                  after=box(b"uuid", bytes.fromhex("be7acfcb97a942e89c71999491e3afac") + b"<x/>")
                  + box(b"odd!", b"?"))
    picture = view_xml(tmp_path, content)
    assert bytes.fromhex(picture.findtext("Profile")) == profile
    assert bytes.fromhex(picture.findtext("Exif")) == exif
    assert picture.findtext("Xmp") == "<x/>" and picture.findtext("Orientation") == "6"
    assert numbers(picture, "Resolution") == [3, 3000000, 127, 1500000, 127]
    texts = [(text.findtext("Keyword"), text.findtext("Value")) for text in picture.findall("Text")]
    assert ("XML", "<a>\u5199</a>") in texts and ("Comment", "caf\u00e9") in texts
    others = [list(other.itertext()) for other in picture.findall("Other")]
    assert ["JP2 odd!", "3f"] in others and ["J2K FF64", "0000ff"] in others
    assert packed_rows(tmp_path, {"a": content})["a"]["result"] == "exact"


@pytest.mark.parametrize("mode", ["L", "LA", "RGB", "RGBA"])
def test_what_pillow_writes(tmp_path, mode):
    pixels, file = random.Random(1).randbytes(70 * 40 * len(mode)), io.BytesIO()
    Image.frombytes(mode, (70, 40), pixels).save(file, "JPEG2000")
    rendering, remarks = view(tmp_path, file.getvalue(), ".png", "--stats")
    assert Image.open(io.BytesIO(rendering)).tobytes() == pixels and "native" in remarks


UNSUPPORTED = {
    "HTJ2K": patched(PLAIN, j2k.COD, 8, b"\x40"),
    "trellis": patched(PLAIN, j2k.SIZ, 0, b"\x80\4"),
    "part 2": j2k.with_segments(PLAIN, (0xFF74, b"\0\0")),
    "more than 16 bits": patched(PLAIN, j2k.SIZ, 36, b"\x10"),
    "more than 5 components": compress(count=6)[0],
    "more channels": jp2(PLAIN, colour_box(j2k.GREY)),
    "neither a colour": jp2(compress(count=2)[0], colour_box(j2k.GREY) + definitions((0, 1), (65535, 65535))),
    "CIELab": jp2(PLAIN, colour_box(j2k.LAB)),
    "JPM": jp2(PLAIN, brand=b"jpm "),
}


def with_wrong_byte(stream):
    return stream[:-200] + bytes([stream[-200] ^ 0x55]) + stream[-199:]


DAMAGED = {
    "ends too soon": PLAIN[:-100],
    "past the end of the file": jp2(PLAIN)[:-100],
    "signature": jp2(PLAIN).replace(b"\r\n", b"\n\n", 1),
    "different sizes": jp2(PLAIN).replace(b"ihdr\0\0\0", b"ihdr\0\0\1"),
    "a tile is missing": j2k.put_together(j2k.take_apart(MARKED)[0], j2k.take_apart(MARKED)[1][1:]),
    "past the end of its tile-part": j2k.put_together(j2k.take_apart(PLAIN)[0],
                                                      [(0, [], j2k.take_apart(PLAIN)[1][0][2][:-9])]),
    "EPH": MARKED.replace(j2k.EPH, b"\0\0", 1),
    "segmentation symbol": with_wrong_byte(compress("-M 32")[0]),
}


def test_refusals_name_their_cause(tmp_path):
    for cause, row in packed_rows(tmp_path, {**UNSUPPORTED, **DAMAGED}, status=1).items():
        assert row["result"] == ("damaged" if cause in DAMAGED else "unsupported"), row
        assert cause in row["note"] and "at byte" in row["note"]


def test_harmless_flaws_are_warned_of(tmp_path):
    files = {"follow the end": PLAIN + b"junk", "last whole box": jp2(PLAIN) + bytes(9),
             "lacks its last packets": patched(PLAIN, j2k.COD, 2, b"\0\2"),
             "guessed": jp2(compress(count=1)[0]), "taken as the opacity": jp2(compress(count=4)[0])}
    for cause, row in packed_rows(tmp_path, files).items():
        assert row["result"] == "exact" and cause in row["note"], row


def test_what_the_library_cannot_read_is_unchecked(tmp_path):
    files = {"30 planes": compress("-ROI c=0,U=30")[0], "thinned": patched(MARKED, j2k.COD, 2, b"\0\3"),
             "JPX headers": jp2(PLAIN, brand=b"jpx ").replace(b"jp2h", b"jpch")}
    rows = packed_rows(tmp_path, files)
    assert rows["30 planes"]["result"] == rows["JPX headers"]["result"] == "unchecked"
    assert rows["thinned"]["result"] in ("unchecked", "exact")  # by the library's release


def test_random_geometry_agrees_with_the_library(tmp_path):
    generator, files = random.Random(2000), {"depths": unlike_depths()}
    while len(files) < int(os.environ.get("VITRINE_JPEG2000_CASES", 40)):
        def pair(low, high):
            return f"{generator.randint(low, high)},{generator.randint(low, high)}"
        options = (f"-n {generator.randint(1, 3)} -t {pair(6, 30)} -d {pair(2, 5)} -T {pair(0, 2)}"
                   f" -s {pair(1, 2)} -p {generator.choice(ORDERS)} -M {generator.randrange(64)}"
                   " -c [16,8] -b 4,4" + generator.choice(["", " -r 3,1"]))
        size = generator.randint(4, 30), generator.randint(4, 30)
        with contextlib.suppress(subprocess.CalledProcessError):  # opj_compress may run out of room
            stream, _ = compress(options, size, generator.choice([1, 3]), generator.randint(1, 16))
            files[f"{len(files)} {options}"] = stream
    for row in packed_rows(tmp_path, files).values():
        assert row["result"] == "exact" and row["checked_against"].startswith("OpenJPEG 2."), row


@pytest.mark.parametrize("options", [{}, {"tile_size": (1000, 700), "irreversible": True}])
def test_a_large_picture_is_checked_in_strips(tmp_path, options):
    image, file = Image.new("L", (3700, 3600)), io.BytesIO()
    for y in range(0, 3600, 100):
        image.paste(y % 256, (y, y, y + 9, y + 120))
    image.save(file, "JPEG2000", **options)
    row = packed_rows(tmp_path, {"a": file.getvalue()})["a"]
    assert row["result"] == "exact" or (options and row["result"] == "close"), row


def test_the_engines_agree(tmp_path):
    stream = compress("-I -M 1", size=(9, 7))[0]
    assert len({view(tmp_path, stream, ".xml", "--engine", engine)[0] for engine in ENGINES}) == 1


def test_random_damage_is_survived():
    generator, statuses = random.Random(15444), set()
    originals = [j2k.with_packed_headers(MARKED, j2k.PPT),
                 jp2(compress("-I -M 31 -p PCRL -c [16,16] -r 9,3")[0])]
    for _ in range(150):
        content = bytearray(generator.choice(originals))
        content[generator.randrange(generator.choice([200, len(content)]))] ^= 1 << generator.randrange(8)
        result = subprocess.run([BUILD / "jpeg2000-host"], input=content, stdout=subprocess.DEVNULL,
                                stderr=subprocess.PIPE, timeout=60)
        assert all(b", at byte " in line for line in result.stderr.splitlines()), result.stderr
        statuses.add(result.returncode)
    assert {0, 1} <= statuses <= {0, 1, 2, 3}


@pytest.mark.skipif("VITRINE_JPEG2000_FILES" not in os.environ, reason="no folder of valid files is named")
def test_a_folder_of_valid_files(tmp_path):
    vitrine("pack", Path(os.environ["VITRINE_JPEG2000_FILES"]), "-o", tmp_path / "bag", timeout=3600)
    assert any(row["decoder"] == "jpeg2000" for row in views(tmp_path / "bag").values())
