"""Writes TIFF files for the tests, with codings of its own, and reads what Vitrine makes of them."""
import random
import shutil
import struct
import subprocess
import xml.etree.ElementTree as ElementTree
import zlib

import pytest

from picture_support import view
from support import BUILD, vitrine

BYTE, ASCII, SHORT, LONG, RATIONAL, UNDEFINED, FLOAT, DOUBLE, LONG8 = 1, 2, 3, 4, 5, 7, 11, 12, 16
LETTERS = {SHORT: "H", LONG: "I", RATIONAL: "I", FLOAT: "f", DOUBLE: "d", LONG8: "Q"}
WIDTH, HEIGHT, BITS, COMPRESSION, PHOTOMETRIC, FILL_ORDER, OFFSETS = 256, 257, 258, 259, 262, 266, 273
SAMPLES, ROWS, SIZES, PLANAR, PREDICTOR, COLOUR_MAP, CHILDREN, EXTRAS = 277, 278, 279, 284, 317, 320, 330, 338
NONE, LZW, DEFLATE, PACKBITS, OLD_DEFLATE = 1, 5, 8, 32773, 32946

needs_tools = pytest.mark.skipif(not shutil.which("tiffcp"), reason="libtiff's tools are not installed")


def lzw(data, is_old=False, ends=True):
    codes, table, run, width = [(256, 9)], {}, b"", 9
    for byte in data:
        longer = run + bytes([byte])
        if not run or longer in table:
            run = longer
            continue
        codes.append((table.get(run, run[0]), width))
        table[longer], run = 258 + len(table), longer[-1:]
        width = (258 + len(table) - is_old).bit_length()
        if len(table) == 4094 - 258:
            codes.append((256, width))
            table, width = {}, 9
    codes += [(table.get(run, run[0]), width)] + [(257, (259 + len(table) - is_old).bit_length())] * ends
    order = -1 if is_old else 1
    bits = "".join(format(code, f"0{size}b")[::order] for code, size in codes)
    return bytes(int(bits[at:at + 8].ljust(8, "0")[::order], 2) for at in range(0, len(bits), 8))


def packbits(data):
    """Its runs cross the ends of rows, and it has the code that does nothing."""
    pieces = (data[at:at + 5] for at in range(0, len(data), 5))
    return b"\x80" + b"".join(b"\xfc" + piece[:1] if piece == piece[:1] * 5
                              else bytes([len(piece) - 1]) + piece for piece in pieces)


CODERS = {NONE: bytes, LZW: lzw, DEFLATE: zlib.compress, OLD_DEFLATE: zlib.compress, PACKBITS: packbits}


def pixels(width, height, samples=1, depth=8, seed=0):
    """Rows of tuples: noise, with flat stretches."""
    generator = random.Random(seed)
    return [[tuple((1 << depth) - 1 if (x // 9 + y // 3) % 3 == 1 else generator.getrandbits(depth)
                   for _ in range(samples)) for x in range(width)] for y in range(height)]


def pick(rows, *samples):
    return [[tuple(pixel[i] for i in samples) for pixel in row] for row in rows]


def pack_row(row, depth, order, predicts):
    values = [sample for pixel in row for sample in pixel]
    if predicts:
        values = [(value - left) % (1 << depth) for value, left in zip(values, [0] * len(row[0]) + values)]
    if depth in (8, 16):
        return struct.pack(f"{order}{len(values)}{'BH'[depth // 16]}", *values)
    bits = "".join(format(value, f"0{depth}b") for value in values)
    return bytes(int(bits[at:at + 8].ljust(8, "0"), 2) for at in range(0, len(bits), 8))


def page(rows, depth=8, photometric=None, compression=NONE, strip=None, tile=None, planar=False,
         predicts=False, reverses=False, order="<", coder=None, tags=None):
    """A directory: for each tag a type and its values, or None to leave it out."""
    width, height, samples = len(rows[0]), len(rows), len(rows[0][0])
    across, down = tile or (width, strip or height)
    if tile:
        blank = [(0,) * samples]
        rows = [row + blank * (-width % across) for row in rows + [blank * width] * (-height % down)]
    planes = [pick(rows, sample) for sample in range(samples)] if planar else [rows]
    pieces = [b"".join(pack_row(row[x:x + across], depth, order, predicts) for row in plane[y:y + down])
              for plane in planes for y in range(0, height, down) for x in range(0, width, across)]
    pieces = list(map(coder or CODERS[compression], pieces))
    if reverses:
        pieces = [piece.translate(bytes(int(f"{i:08b}"[::-1], 2) for i in range(256))) for piece in pieces]
    numbers = {WIDTH: width, HEIGHT: height, COMPRESSION: compression, SAMPLES: samples, PLANAR: 1 + planar,
               PHOTOMETRIC: 1 + (samples >= 3) if photometric is None else photometric,
               FILL_ORDER: 1 + reverses, **({322: across, 323: down} if tile else {ROWS: down}),
               **({PREDICTOR: 2} if predicts else {})}
    return {**{tag: (SHORT, [number]) for tag, number in numbers.items()}, BITS: (SHORT, [depth] * samples),
            324 if tile else OFFSETS: (LONG, pieces), 325 if tile else SIZES: (LONG, list(map(len, pieces))),
            **(tags or {})}


def tiff(*pages, order="<", big=False, sorts=True, last_link=0):
    """A value that is bytes or a directory, within a list, is written elsewhere and stands for its offset."""
    word = order + "IQ"[big]
    out = bytearray({"<": b"II", ">": b"MM"}[order] + struct.pack(order + "H", 42 + big))
    out += (struct.pack(order + "HH", 8, 0) if big else b"") + struct.pack(word, 0)
    first_link = len(out) - 4 - 4 * big

    def put(data):
        out.extend(bytes(len(out) % 2) + data)
        return len(out) - len(data)

    def number(value):
        if isinstance(value, dict):
            return directory(value, 0)
        return put(value) if isinstance(value, bytes) else value

    def entry(tag, kind, values):
        count = len(values) // 2 if kind == RATIONAL else len(values)
        if not isinstance(values, bytes):
            values = struct.pack(f"{order}{len(values)}{LETTERS[kind]}", *map(number, values))
        field = values.ljust(4 << big, b"\0") if len(values) <= 4 << big else struct.pack(word, put(values))
        return struct.pack(order + "HH", tag, kind) + struct.pack(word, count) + field

    def directory(tags, link):
        entries = [entry(tag, *tags[tag]) for tag in sorted(tags, reverse=not sorts) if tags[tag]]
        return put(struct.pack(order + "HQ"[big], len(entries)) + b"".join(entries) + struct.pack(word, link))

    link = last_link
    for tags in reversed(pages):
        link = directory(tags, link)
    struct.pack_into(word, out, first_link, link)
    return bytes(out)


def tiffcp(folder, content, *options):
    (folder / "from.tif").write_bytes(content)
    subprocess.run(["tiffcp", *map(str, options), folder / "from.tif", folder / "to.tif"], check=True)
    return (folder / "to.tif").read_bytes()


def pictures(folder, content, *options):
    return ElementTree.fromstring(view(folder, content, ".xml", *options)[0]).findall("Picture")


def header_of(picture):
    return tuple(int(picture.findtext(name)) for name in ("Width", "Height", "Colour", "Depth", "Alpha"))


def on_host(content):
    """The process of tiff-host, and the rows that it sent."""
    result = subprocess.run([BUILD / "tiff-host"], input=content, capture_output=True, timeout=60)
    at, rows = 0, []
    while at < len(result.stdout):
        tag, bits = struct.unpack_from(">II", result.stdout, at)
        at += 8 + bits // 8
        rows += [result.stdout[at - bits // 8:at]] * (tag == 7)
    return result, b"".join(rows)


def packed(folder, files):
    """Packs the files, and gives for each name its result and its note."""
    (folder / "files").mkdir()
    for name, content in files.items():
        (folder / "files" / name).write_bytes(content)
    return results_of(folder / "files", folder / "bag")


def results_of(source, bag):
    vitrine("pack", source, "-o", bag, status=None)
    names, *rows = (line.split("\t") for line in (bag / "uvc/views.tsv").read_text().splitlines())
    result, note = names.index("result"), names.index("note")
    return {row[0].removeprefix("data/"): (row[result], row[note]) for row in rows}


def assert_exact(folder, cases):
    """Each case is a file and its samples. The decoder must give those, and libtiff must bear it out."""
    assert [name for name, (content, samples) in cases.items() if on_host(content)[1] != samples] == []
    results = packed(folder, {name: content for name, (content, _) in cases.items()})
    assert results == dict.fromkeys(cases, ("exact", "-"))
