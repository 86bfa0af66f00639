"""`view --decoder`: views that no bundled decoder sends, and modules that misbehave."""
import io
import struct
import xml.etree.ElementTree as ElementTree

import pytest
from PIL import Image

from picture_support import chunks_of, decode_png, small_png, view
from support import BUILD, ENGINES, vitrine

READ, STDOUT, STDERR, EXIT, SEEK, SIZE = range(0xFFFF0000, 0xFFFF0006)
GREY, RGB, PALETTE, CMYK, YCBCR = range(1, 6)
ROW, PALETTE_TAG, PROFILE, ORIENTATION, TEXT = 7, 16, 18, 26, 30
VIEW = [(1, b"picture 1")]


def numbers(*values):
    return struct.pack(f">{len(values)}I", *values)


def head(width=1, height=1, colour=GREY, depth=8, alpha=0):
    return [(tag, numbers(value)) for tag, value in enumerate((width, height, colour, depth, alpha), 2)]


def module(folder, messages, then_for_ever=None):
    """Sends the messages, each a type and its bytes or its number of zero bits. IN follows a request."""
    def send(kind, body):
        bits, value = (body, "0") if isinstance(body, int) else (8 * len(body), body.hex() or "0")
        store = f"LOADC 1 3 {bits} 0x{value}\nSTORE 1 3 1 0 1 2\n" if int(value, 16) or 0 < bits < 999 else ""
        return (f"LOADC 1 1 32 {kind}\nLOADC 1 2 32 {bits}\n{store}OUT 1 1 1 2 1 0\n"
                + ("IN 1 1 1 2 1 0\n" if kind in (READ, SIZE) else ""))
    text = "section: Main\n" + "".join(send(*message) for message in messages)
    if then_for_ever is not None:
        text += "label: again\n" + "".join(send(*message) for message in then_for_ever)
        text += "LOADC 1 4 again\nBR 1 4\n"
    (folder / "decoder.asm").write_text(text + "STOP\n")
    vitrine("build", folder / "decoder.asm", "-o", folder / "decoder.uvc")
    return folder / "decoder.uvc"


def run(folder, messages, ending, status=0, then_for_ever=None, engine="fast"):
    decoder = module(folder, messages, then_for_ever)
    return view(folder, b"any file", ending, "--decoder", decoder, "--engine", engine, status=status)


def test_a_bundled_module_can_be_named(tmp_path):
    named = view(tmp_path, small_png(), ".pam", "--decoder", BUILD / "decoders/png.uvc")
    assert named == view(tmp_path, small_png(), ".pam")
    assert "SOI" in view(tmp_path, small_png(), ".pam", "--decoder", BUILD / "decoders/jpeg.uvc", status=1)[1]


@pytest.mark.parametrize("messages, maxval, in_pam, in_png", [
    (head(2, 1, GREY, 12) + [(ROW, b"\x0f\xff\x08\x00")], 4095, b"\x0f\xff\x08\x00", [(65535,), (32776,)]),
    (head(1, 1, RGB, 5) + [(ROW, b"\0\x10\x1f")], 31, b"\0\x10\x1f", [(0, 132, 255)]),
    (head(1, 1, GREY, 8, 2) + [(ROW, b"\x11\x33")], 255, b"\x55\x33", [(85, 51)]),
    (head(1, 1, CMYK, 8, 1) + [(ROW, b"\xff\0\x80\x33\x09")], 255, b"\0\xcc\x66\x09", [(0, 204, 102, 9)]),
    (head(1, 1, YCBCR) + [(ROW, b"\x4c\x55\xff")], 255, b"\xfe\0\0", [(254, 0, 0)]),
    (head(1, 1, PALETTE, 1) + [(PALETTE_TAG, b"\1\2\3\4\5\6\xff\xff"), (ROW, b"\0")], 65535, b"\1\2\3\4\5\6",
     [(0x102, 0x304, 0x506)]),
], ids=["12 bits", "5 bits", "premultiplied", "CMYK", "YCbCr", "deep palette"])
def test_forms_that_png_lacks(tmp_path, messages, maxval, in_pam, in_png):
    pam = run(tmp_path, VIEW + messages, ".pam")[0]
    assert b"\nMAXVAL %d\n" % maxval in pam and pam.endswith(b"ENDHDR\n" + in_pam)
    assert decode_png(run(tmp_path, VIEW + messages, ".png")[0])[1] == [in_png]


def test_cmyk_loses_its_profile_and_an_orientation_gains_a_record(tmp_path):
    messages = VIEW + head(colour=CMYK) + [(PROFILE, b"inks"), (ORIENTATION, numbers(5)), (ROW, bytes(4))]
    png = run(tmp_path, messages, ".png")[0]
    assert b"iCCP" not in dict(chunks_of(png)) and Image.open(io.BytesIO(png)).getexif()[274] == 5


def test_pages_and_unknown_properties(tmp_path):
    messages = VIEW + head() + [(999, b"new"), (ROW, b"a")] + head(2) + [(ROW, b"bc")]
    pam, remarks = run(tmp_path, messages, ".pam")
    assert pam.endswith(b"ENDHDR\na") and "only the first" in remarks
    result = ElementTree.fromstring(run(tmp_path, messages, ".xml")[0])
    assert [row.text for row in result.iter("Row")] == ["61", "6263"]
    assert result.find("Picture/Message").get("type") == "999"


def test_xml_shows_the_messages_of_any_module(tmp_path):
    result = ElementTree.fromstring(run(tmp_path, [(1, b"\x0a"), (STDOUT, b"x"), (3, 70)], ".xml")[0])
    assert [(message.attrib, message.text) for message in result] == [
        ({"type": "1", "bits": "8", "value": "10"}, "0a"), ({"type": "3", "bits": "70"}, "00" * 9)]


BROKEN = {
    "without sending a view": [],
    "without sending a picture": [(1, b"picture 1")],
    "does not begin a view": [(1, b"picture 2")],
    "(Height) out of place": VIEW + head()[1:],
    "malformed message of type 2": VIEW + head(width=0),
    "malformed message of type 5": VIEW + head(depth=17),
    "malformed message of type 6": VIEW + head(colour=PALETTE, alpha=1),
    "malformed message of type 7": VIEW + head() + [(ROW, 7)],
    "malformed message of type 25": VIEW + head() + [(25, numbers(1, 72, 0, 72, 1))],
    "malformed message of type 30": VIEW + head() + [(TEXT, b"k\0\0\0\xff")],
    "Orientation twice": VIEW + head() + [(ORIENTATION, numbers(1))] * 2,
    "no Palette": VIEW + head(colour=PALETTE) + [(ROW, b"\0")],
    "2 bytes for row 0, not 1": VIEW + head() + [(ROW, b"ab")],
    "more than 4 bits": VIEW + head(depth=4) + [(ROW, b"\x10")],
    "more than 9 bits": VIEW + head(depth=9) + [(ROW, b"\2\0")],
    "after 1 of 2 rows": VIEW + head(height=2) + [(ROW, b"a")],
    "(Row) out of place": VIEW + head() + [(ROW, b"a")] * 2,
    "(Text) out of place": VIEW + head(height=2) + [(ROW, b"a"), (TEXT, b"k\0\0\0")],
    "status 9: odd \\x1b[2J": VIEW + head() + [(ROW, b"a"), (STDERR, b"odd \x1b[2J"), (EXIT, b"\x09")],
}


@pytest.mark.parametrize("cause", BROKEN)
def test_a_broken_view_is_refused(tmp_path, cause):
    assert cause in run(tmp_path, BROKEN[cause], ".png", status=1)[1]


@pytest.mark.parametrize("status", [1, 2, 3])
def test_a_refusal_keeps_its_status_and_cause(tmp_path, status):
    messages = [(STDERR, b"warning: first\nthe "), (STDERR, b"cause\n"), (EXIT, bytes([status]))]
    assert run(tmp_path, messages, ".xml", status=status)[1].endswith(": the cause\n")


@pytest.mark.parametrize("engine", ENGINES)
def test_a_loop_ends_without_a_limit_being_given(tmp_path, engine):
    decoder = module(tmp_path, VIEW + head(9999, 9999), then_for_ever=[])
    message = view(tmp_path, bytes(1 << 20), ".png", "--decoder", decoder, "--engine", engine, status=3)[1]
    assert "(30000000 steps)" in message


def test_a_small_file_gets_512_mib(tmp_path):
    (tmp_path / "hungry.asm").write_text(
        "section: Main\nLOADC 1 1 32 0xFFFFFFFF\nLOAD 1 2 1 0 1 1\nSTOP\n")
    vitrine("build", tmp_path / "hungry.asm", "-o", tmp_path / "hungry.uvc")
    options = "--decoder", tmp_path / "hungry.uvc", "--engine", "fast"
    assert f"({512 << 20} bytes)" in view(tmp_path, b"", ".png", *options, status=3)[1]


def test_signs_of_progress_earn_no_more_than_the_file_can_hold(tmp_path):
    message = run(tmp_path, VIEW + head(9999, 9999) + [(SIZE, 0)] * 3, ".png", 3, then_for_ever=[])[1]
    assert f"({30000000 + 1000 * 1032 * len(b'any file')} steps)" in message


@pytest.mark.parametrize("cause, first, again", [
    ("1 MiB of remarks", [], [(STDERR, 8000)]),
    ("has sent is past the limit", [], [(STDOUT, 1 << 24)]),
    ("over and over", [], [(SEEK, numbers(0)), (READ, numbers(1 << 20))]),
    ("16 MiB or 65536 pieces", VIEW + head(), [(TEXT, b"k\0\0\0")]),
    ("16 MiB or 65536 pieces", VIEW + head(), [(999, 1 << 24)]),
    ("65536 pictures", VIEW, head() + [(ROW, b"a")]),
    ("past the limit of 16777216", VIEW + head(2 ** 32 - 1), []),
    ("past the limit of 256 MiB", VIEW + head(2 ** 24, 2 ** 24), []),
])
def test_talking_does_not_go_on_for_ever(tmp_path, cause, first, again):
    assert cause in run(tmp_path, first, ".pam", 3, then_for_ever=again)[1]
