"""The PRONOM identifier in views.tsv. The expected ones are those of PRONOM's signature files."""
import bz2
import gzip
import io
import lzma
import random
import re
import struct
import tarfile
import zipfile

import pytest
from PIL import Image, PngImagePlugin

from bags import make_bag, picture, views
from support import ROOT


def png_with(*chunks):
    info = PngImagePlugin.PngInfo()
    info.add_text("Comment", "names of chunks in a text count for nothing: iTXt sRGB acTL")
    for name, body in chunks:
        info.add(name, body)
    return picture("PNG", pnginfo=info)


def directory(order, entries):
    return (struct.pack(order + "H", len(entries))
            + b"".join(struct.pack(order + "HHI4s", *entry) for entry in entries) + bytes(4))


def tiff(order, *entries):
    return (b"II*\0" if order == "<" else b"MM\0*") + struct.pack(order + "I", 8) + directory(order, entries)


def exif(order, version):
    pointer = (34665, 4, 1, struct.pack(order + "I", 26))
    return tiff(order, pointer) + directory(order, [(36864, 7, 4, version)])


def jpeg_with(marker, body):
    return b"\xff\xd8\xff" + marker + struct.pack(">H", len(body) + 2) + body + picture("JPEG")[20:]


def bmp(header_size, depth=24, compression=0):
    fields = struct.pack("<4H", 1, 1, 1, depth) if header_size == 12 else struct.pack(
        "<iiHHI", 1, 1, 1, depth, compression)
    return b"BM" + struct.pack("<4I", 0, 0, 14 + header_size, header_size) + fields + bytes(130)


def chunk(name, body):
    return name + struct.pack("<I", len(body)) + body + bytes(len(body) % 2)


def wave(coding, size, before=b"", after=b""):
    form = struct.pack("<HHIIHH", coding, 1, 8000, 8000, 1, 8).ljust(size, b"\0")
    return chunk(b"RIFF", b"WAVE" + before + chunk(b"fmt ", form) + chunk(b"data", bytes(9001)) + after)


def bext(version):
    return chunk(b"bext", bytes(346) + struct.pack("<H", version) + bytes(254))


def rf64(after):
    return (b"RF64\xff\xff\xff\xffWAVE" + chunk(b"ds64", struct.pack("<3QI", 0, 6, 6, 0)) + wave(1, 16)[12:36]
            + b"data\xff\xff\xff\xff" + bytes(6) + after)


def zipped(members, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        archive.comment = b"a comment"
        for name, contents in members.items():
            archive.writestr(name, contents)
    return file.getvalue()


def ooxml(main_part):
    types = f'<Override ContentType="application/vnd.openxmlformats-officedocument.{main_part}.main+xml"/>'
    return zipped({**{f"media/{n}": "" for n in range(200)}, "[Content_Types].xml": types})


def odf(kind, version):
    return zipped({"mimetype": "application/vnd.oasis.opendocument." + kind,
                   "content.xml": f'<office:document-content office:version="{version}"/>'})


def tar(form, name):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w", format=form) as archive:
        archive.addfile(tarfile.TarInfo(name))
    return file.getvalue()


def pdf(version, body=b""):
    return b"%PDF-" + version + b"\n" + body + b"\n%%EOF\n"


MP3 = (b"\xff\xfb\x90\x00" + bytes(413)) * 12
ID3 = b"ID3\3\0\0\0\0\x40\0" + bytes(8192)
SVG = b'<?xml version="1.0"?><!-- <a> --><svg xmlns="http://www.w3.org/2000/svg" version="1.1"></svg>'
DOCUMENTS = [
    ("fmt/412", ooxml("wordprocessingml.document")), ("fmt/214", ooxml("spreadsheetml.sheet")),
    ("fmt/215", ooxml("presentationml.presentation")), ("fmt/291", odf("text", "1.2")),
    ("fmt/1755", odf("spreadsheet", "1.3")), ("x-fmt/263", odf("text", "1.9")),
    ("fmt/483", zipped({"mimetype": "application/epub+zip"}, zipfile.ZIP_STORED)),
    ("x-fmt/412", zipped({"META-INF/MANIFEST.MF": "Manifest-Version: 1.0\n"})),
]
CASES = DOCUMENTS + [
    ("fmt/11", png_with()), ("fmt/11", png_with()[:-20]), ("fmt/12", png_with((b"sRGB", b"\0"))),
    ("fmt/13", png_with((b"sRGB", b"\0"), (b"iTXt", b"a\0\0\0\0\0b"))),
    ("fmt/935", picture("PNG", save_all=True, append_images=[Image.new("RGB", (12, 8))])),
    *[(f"fmt/{42 + n}", jpeg_with(b"\xe0", b"JFIF\0\1%c\0\0\1\0\1\0\0" % n)) for n in range(3)],
    ("fmt/41", jpeg_with(b"\xfe", b"a comment")),
    *[(identifier, jpeg_with(b"\xe1", b"Exif\0\0" + exif(order, version))) for order in "<>"
      for identifier, version in [("x-fmt/398", b"0200"), ("x-fmt/390", b"0210"), ("x-fmt/391", b"0220"),
                                  ("fmt/645", b"0221"), ("fmt/1507", b"0232"), ("fmt/41", b"9999")]],
    ("fmt/3", picture("GIF")), ("fmt/4", picture("GIF", comment="new")),
    ("fmt/115", bmp(12)), ("fmt/116", picture("BMP")), ("fmt/117", bmp(40, 16, 3)), ("fmt/118", bmp(108)),
    ("fmt/119", bmp(124)), ("x-fmt/270", bmp(64)), ("", bmp(56)),
    ("fmt/353", picture("TIFF")), ("x-fmt/387", exif(">", b"0220")), ("fmt/1917", b"II+\0\x08" + bytes(40)),
    ("fmt/730", tiff("<", (50706, 1, 4, b"\1\4\0\0"))), ("fmt/155", tiff(">", (34735, 3, 4, b""))),
    ("x-fmt/392", picture("JPEG2000")), ("fmt/1794", picture("JPEG2000").partition(b"jp2c")[2]),
    ("fmt/566", picture("WEBP")), ("fmt/567", picture("WEBP", lossless=True)),
    ("fmt/141", wave(1, 16)), ("fmt/142", wave(3, 18)), ("fmt/143", wave(0xFFFE, 40)), ("fmt/6", wave(3, 16)),
    ("fmt/6", wave(1, 16, chunk(b"JUNK", bytes(28)))), ("fmt/703", wave(1, 16, bext(0))),
    ("fmt/704", wave(1, 16, after=bext(1))), ("fmt/711", wave(0xFFFE, 40, bext(2))),
    ("fmt/707", wave(0x50, 40, bext(1))), ("fmt/527", wave(3, 16, bext(2))),
    ("fmt/712", rf64(b"")), ("fmt/713", rf64(bext(1))), ("fmt/279", b"fLaC\x80\0\0\x22" + bytes(34)),
    ("fmt/134", MP3), ("fmt/134", ID3 + MP3), ("", ID3), ("", MP3[:500]),
    ("fmt/199", b"\0\0\0\x18ftypM4A \0\0\0\0M4A isom"), ("", b"\0\0\0\x10ftypabcd\0\0\0\0isom"),
    ("x-fmt/266", gzip.compress(b"a")), ("x-fmt/268", bz2.compress(b"a")), ("fmt/1098", lzma.compress(b"a")),
    ("x-fmt/265", tar(tarfile.GNU_FORMAT, "GIF89a")), ("x-fmt/265", tar(tarfile.PAX_FORMAT, "\u5199")),
    ("x-fmt/263", zipped({})), ("x-fmt/263", zipped({"a/[Content_Types].xml": "", "content.xml": ""})),
    ("fmt/18", pdf(b"1.4")), ("fmt/276", pdf(b"1.7")), ("fmt/1129", pdf(b"2.0")), ("", pdf(b"1.9")),
    ("fmt/354", pdf(b"1.4", b'pdfaid:conformance="B" pdfaid:part="1"')),
    ("fmt/478", pdf(b"1.7", bytes(2 << 20) + b"<pdfaid:part>2</pdfaid:part><pdfaid:conformance>U<")),
    ("fmt/101", b"\xef\xbb\xbf<?xml version='1.0'?><a/>"), ("fmt/92", SVG),
    ("fmt/471", b"\n<!DOCTYPE html>\n<html></html>"), ("fmt/50", b"{\\rtf1\\ansi\\ansicpg1252 a}"),
    ("", b""), ("", b"BMW and other cars, in a text that is long enough"), ("", bytes(2000)), ("", b"<a>"),
]


@pytest.fixture(scope="module")
def rows(tmp_path_factory):
    """Every name claims the same wrong format."""
    files = {f"{number:03}.pdf": contents for number, (_, contents) in enumerate(CASES)}
    return list(views(make_bag(tmp_path_factory.mktemp("formats"), files, status=None)).values())


def test_identifiers_go_by_content(rows):
    assert [row["pronom"] for row in rows] == [identifier for identifier, _ in CASES]


def test_a_format_without_a_decoder_has_its_name(rows):
    names = {row["pronom"]: row["format"] for row in rows}
    assert [names[f"fmt/{number}"] for number in (18, 354, 134, 291)] == ["PDF", "PDF/A", "MP3", "ODF"]


def test_a_document_that_is_a_zip_is_restored_as_it_is(rows):
    assert {row["restored_as"] for row in rows[:len(DOCUMENTS)]} == {"copy"}


def test_every_identifier_in_the_source_has_a_name():
    def identifiers(*paths):
        return {found for path in paths for found in re.findall(r'"(?:x-)?fmt/\d+"', path.read_text())}

    folder = ROOT / "src/archive/pronom"
    names = folder / "names.c"
    assert identifiers(folder.with_suffix(".c"), *set(folder.glob("*.c")) - {names}) == identifiers(names)


def test_damaged_files_are_all_listed(tmp_path):
    chance = random.Random(1)
    files = {}
    for number in range(400):
        contents = bytearray(chance.choice([case for _, case in CASES if 20 < len(case) < 30000]))
        for _ in range(4):
            contents[chance.randrange(8, len(contents))] = chance.choice([0, 255, chance.randrange(256)])
        files[str(number)] = contents[:chance.choice([None, chance.randrange(len(contents))])]
    assert len(views(make_bag(tmp_path, files, status=None))) == len(files)
