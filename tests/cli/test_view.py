"""The view command: its arguments, what a view keeps of a file, and what the renderings keep of the view."""
import gzip
import hashlib
import io
import os
import re
import resource
import struct
import subprocess
import zlib

import pytest
from PIL import Image

from picture_support import (check_by_packing, chunk, chunks_of, cjpeg, edit_jpeg, segment, small_png, view,
                             view_xml)
from support import BUILD, ROOT, vitrine

APP0, APP1, APP2, COM = 0xE0, 0xE1, 0xE2, 0xFE
XMP = '<x:xmpmeta xmlns:x="adobe:ns:meta/">Müller & Söhne</x:xmpmeta>'
PROFILE = bytes(range(256)) * 400


def exif(order, orientation):
    """With 300 by 150.5 pixels to the inch."""
    mark = b"II" if order == "<" else b"MM"
    return struct.pack(order + "2sHIH" + "HHIH2x" + "HHII" * 2 + "I4I", mark, 42, 8, 3,
                       274, 3, 1, orientation, 282, 5, 1, 50, 283, 5, 1, 58, 0, 300, 1, 301, 2)


def text_of(element):
    return (element.text or "") + "".join(chr(int(byte.get("value"))) + (byte.tail or "") for byte in element)


def texts_in(picture):
    return [tuple(text_of(piece) for piece in text) for text in picture.findall("Text")]


def profile_pieces(order):
    return b"".join(segment(APP2, b"ICC_PROFILE\0" + bytes([n, 2]) + PROFILE[(n - 1) * 60000:n * 60000])
                    for n in order)


RICH_PNG = small_png(
    before=chunk(b"iCCP", b"Caf\xe9\0\0" + zlib.compress(PROFILE)) + chunk(b"gAMA", struct.pack(">I", 45455))
    + chunk(b"sBIT", b"\5\6\5") + chunk(b"bKGD", b"\0\1\0\2\0\3") + chunk(b"tRNS", b"\0\4\0\5\0\6")
    + chunk(b"pHYs", struct.pack(">IIB", 2835, 5670, 1)) + chunk(b"tEXt", b"Author\0Ren\xe9e")
    + chunk(b"prIv", b"kept"),
    after=chunk(b"zTXt", b"Description\0\0" + zlib.compress(b"line\n" * 999))
    + chunk(b"iTXt", "Title\0\1\0ja\0題\0".encode() + zlib.compress("絵".encode()))
    + chunk(b"iTXt", b"XML:com.adobe.xmp\0\0\0\0\0" + XMP.encode())
    + chunk(b"tIME", struct.pack(">H5B", 1999, 12, 31, 23, 59, 60)) + chunk(b"eXIf", exif(">", 8)))


def rich_jpeg():
    return edit_jpeg(
        cjpeg(9, 5, "-progressive"),
        first=segment(APP1, b"Exif\0\0" + exif("<", 6)) + profile_pieces([2, 1]) + segment(0xED, b"IPTC")
        + segment(APP1, b"http://ns.adobe.com/xap/1.0/\0" + XMP.encode()) + segment(COM, b"Ren\xe9e"),
        last=segment(COM, "絵\0".encode()))


def test_the_view_keeps_all_of_a_png(tmp_path):
    picture = view_xml(tmp_path, RICH_PNG)
    expected = {"Profile": PROFILE.hex(), "ProfileName": "Café", "Gamma": "45455", "SignificantBits": "5 6 5",
                "Background": "1 2 3", "Transparent": "4 5 6", "Resolution": "3 2835 1 5670 1", "Xmp": XMP,
                "Time": "1999 12 31 23 59 60", "Exif": exif(">", 8).hex(), "Orientation": "8",
                "Other/Name": "PNG prIv", "Other/Contents": b"kept".hex()}
    assert {name: picture.findtext(name) for name in expected} == expected
    assert texts_in(picture) == [("Author", "Renée"), ("Description", "line\n" * 999),
                                 ("Title", "ja", "題", "絵")]


def test_the_rendering_of_a_png_has_the_same_view(tmp_path):
    rendering = view(tmp_path, RICH_PNG, ".png")[0]
    before, after = (sorted(view(tmp_path, png, ".xml")[0].splitlines()) for png in (RICH_PNG, rendering))
    assert before == after


def test_the_view_keeps_all_of_a_jpeg(tmp_path):
    picture = view_xml(tmp_path, rich_jpeg())
    expected = {"Width": "9", "Height": "5", "Profile": PROFILE.hex(), "Resolution": "1 300 1 301 2",
                "Xmp": XMP, "Exif": exif("<", 6).hex(), "Orientation": "6", "Other/Name": "JPEG APP13"}
    assert {name: picture.findtext(name) for name in expected} == expected
    assert texts_in(picture) == [("Comment", "Renée"), ("Comment", "絵\0")]


def test_pillow_finds_the_metadata_in_the_rendering_of_a_jpeg(tmp_path):
    rendering = view(tmp_path, rich_jpeg(), ".png")[0]
    picture = Image.open(io.BytesIO(rendering))
    assert picture.size == (9, 5) and picture.getexif()[274] == 6
    assert picture.info["icc_profile"] == PROFILE
    assert picture.info["dpi"] == pytest.approx((300, 150.5), abs=0.02)
    assert picture.text == {"XML:com.adobe.xmp": XMP, "Comment": "絵"}
    assert (b"tEXt", b"Comment\0Ren\xe9e") in chunks_of(rendering)


def test_the_libraries_and_the_decoders_built_for_the_host_agree(tmp_path):
    files = {"png": RICH_PNG, "jpeg": rich_jpeg()}
    check_by_packing(tmp_path, files)
    for name, content in files.items():
        messages = subprocess.run([BUILD / f"{name}-host"], input=content, capture_output=True, check=True)
        assert hashlib.sha256(messages.stdout).hexdigest() in (tmp_path / "bag/uvc/views.tsv").read_text()


def test_comments_past_the_limit_are_left_out(tmp_path):
    jpeg = edit_jpeg(cjpeg(8, 8), last=segment(COM, b"x") * 300000)
    xml, remarks = view(tmp_path, jpeg, ".xml")
    assert xml.count(b"<Text>") == 65535  # JFIF is the other one
    assert remarks.count("65536 pieces are left out") == 1
    vitrine("pack", tmp_path / "input", "-o", tmp_path / "bag")
    assert "more than 10000 segments" in (tmp_path / "bag/uvc/views.tsv").read_text()


def test_a_resolution_in_jfif_comes_before_that_in_exif(tmp_path):
    jfif = segment(APP0, b"JFIF\0\1\1\2\0\x76\0\x3b\0\0")
    jpeg = edit_jpeg(rich_jpeg(), without=[APP0], first=jfif)
    assert view_xml(tmp_path, jpeg).findtext("Resolution") == "2 118 1 59 1"
    assert (b"pHYs", struct.pack(">IIB", 11800, 5900, 1)) in chunks_of(view(tmp_path, jpeg, ".png")[0])


def test_a_profile_with_a_piece_missing_has_no_effect(tmp_path):
    xml, remarks = view(tmp_path, edit_jpeg(cjpeg(8, 8), first=profile_pieces([2])), ".xml")
    assert b"<Profile>" not in xml and b"JPEG APP2" in xml and "do not fit together" in remarks
    check_by_packing(tmp_path, {"a.jpg": (tmp_path / "input").read_bytes()})


def test_exif_that_is_cut_short_anywhere_is_harmless(tmp_path):
    jpeg = cjpeg(8, 8)
    for size in range(1, 66, 3):
        picture = view_xml(tmp_path, edit_jpeg(jpeg, first=segment(APP1, b"Exif\0\0" + exif(">", 3)[:size])))
        assert picture.findtext("Orientation") == ("3" if size >= 20 else None)


def test_any_text_stays_text_in_xml(tmp_path):
    nasty = bytes(range(256)) + b"]]></Value><a>&amp;\r\n"
    png = small_png(before=chunk(b"tEXt", b"<&\"\0" + nasty) + chunk(b"iTXt", "k\0\0\0\0\0\uffff".encode()))
    assert texts_in(view_xml(tmp_path, png)) == [('<&"', nasty.decode("latin-1")), ("k", "\xef\xbf\xbf")]


def test_content_decides_the_format(tmp_path):
    assert view(tmp_path, cjpeg(3, 3), ".PAM", name="photo.png")[0].startswith(b"P7\nWIDTH 3\n")
    for content in (b"Only a note.\n", b"qoif\0\0\0\1\0\0\0\1\3\0", b"\x8aMNG\r\n\x1a\n\0\0\0\x1cMHDR"):
        assert "unknown format" in view(tmp_path, content, ".png", status=2, name="photo.png")[1]
    assert "unknown format" in view(tmp_path, b"", ".png", status=2, name="empty.txt")[1]
    assert "damaged" in view(tmp_path, bytes(999), ".png", status=1, name="lost.JPG")[1]


def test_wrong_usage(tmp_path):
    assert "it is a picture" in view(tmp_path, small_png(), ".wav", status=2)[1]
    assert ".png, .pam or .xml" in view(tmp_path, small_png(), ".gif", status=2)[1]
    assert "input: " in view(tmp_path, small_png(), ".png", "--decoder", tmp_path / "input", status=2)[1]
    assert b"-o" in vitrine("view", tmp_path / "input", status=2).stderr
    os.mkfifo(tmp_path / "pipe")
    for source, cause in [("absent", b"No such file"), (".", b"folder"), ("pipe", b"not a regular file")]:
        assert cause in vitrine("view", tmp_path / source, "-o", tmp_path / "x.png", status=2).stderr
    result = vitrine("view", tmp_path / "input", "-o", tmp_path / "absent/x.png", status=2)
    assert b"absent/x.png" in result.stderr


def test_no_file_is_lost(tmp_path):
    source, link, cut = tmp_path / "a.png", tmp_path / "link.png", tmp_path / "cut.png"
    source.write_bytes(RICH_PNG)
    cut.write_bytes(RICH_PNG[:-1])
    link.symlink_to(source)
    for target in (source, link):
        assert b"would replace" in vitrine("view", source, "-o", target, status=2).stderr
    vitrine("view", cut, "-o", source, status=1)
    assert source.read_bytes() == RICH_PNG


@pytest.mark.parametrize("content", [RICH_PNG, cjpeg(120, 120)], ids=["at the end", "midway"])
def test_a_failed_write_leaves_nothing(tmp_path, content):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
    (tmp_path / "input").write_bytes(content)
    result = vitrine("view", "input", "-o", "x.xml", status=2, preexec_fn=limit_file_size, cwd=tmp_path)
    assert result.stderr == b"vitrine: input: cannot write the rendering: File too large\n"
    assert os.listdir(tmp_path) == ["input"]


def test_limits_and_stats(tmp_path):
    assert "steps" in view(tmp_path, small_png(), ".png", "--max-steps", "1000", status=3)[1]
    assert "memory" in view(tmp_path, small_png(), ".png", "--max-memory", "1K", status=3)[1]
    stats = view(tmp_path, small_png(), ".png", "--stats", "--engine", "fast")[1]
    assert re.fullmatch(r"engine: fast\nsteps: \d+\ntime: [\d.]+ s\n", stats)


def test_the_schema_is_narrow_ascii_and_numbers_the_tags_as_the_decoders_do():
    schema = (ROOT / "guest/decoders/picture.schema").read_text(encoding="ascii")
    assert max(map(len, schema.splitlines())) < 80
    number, tags = 0, {}
    source = (ROOT / "guest/decoders/picture_view.h").read_text()
    for name, value in re.findall(r"TAG_(\w+)(?: = (\d+))?,", source):
        number = int(value) if value else number + 1
        tags[name.title().replace("_", "")] = number
    del tags["LastProperty"]
    assert {name: int(n) for name, n in re.findall(r"^    (\w+) \((\d+)\)$", schema, re.M)} == tags


def test_a_killed_view_leaves_nothing(tmp_path):
    (tmp_path / "input").write_bytes(cjpeg(8, 8))
    (tmp_path / "loop.asm").write_text("section: Main\nlabel: again\nLOADC 1 4 again\nBR 1 4\n")
    vitrine("build", "loop.asm", "-o", "loop.uvc", cwd=tmp_path)
    vitrine("view", "input", "-o", "x.png", "--decoder", "loop.uvc", "--engine", "fast",
            "--max-steps", 10 ** 15, status=-9, cwd=tmp_path,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (1, 1)))
    assert sorted(os.listdir(tmp_path)) == ["input", "loop.asm", "loop.uvc"]


def test_a_container_becomes_no_folder_with_a_pictures_name_by_mistake(tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress(b"hi"))
    assert b"out.jpg/" in vitrine("view", tmp_path / "a.gz", "-o", tmp_path / "out.jpg", status=2).stderr
    arguments = ["view", tmp_path / "a.gz", "-o", f"{tmp_path}/out.jpg/"]
    vitrine(*arguments)
    assert b"already exists" in vitrine(*arguments, status=2).stderr
    assert (tmp_path / "out.jpg/a").read_bytes() == b"hi"
