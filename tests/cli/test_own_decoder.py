"""pack --decoder. The tutorial in the manual covers a decoder in C."""
import os
import shutil
import struct

import pytest

from bags import LOOP, grey_dot, picture, pixels, problems, read_tree, report, sending, views, write_tree
from support import ROOT, vitrine

PCX = bytes([10, 5, 1, 8, 0, 0, 0, 0,
             1]).ljust(65, b"\0") + b"\1\2".ljust(63, b"\0") + b"\xc2\1\x0c" + bytes(range(256)) * 3


def assembled(folder, name, instructions):
    (folder / f"{name}.asm").write_text("Main\n1000\n" + instructions + "STOP\n")
    vitrine("build", folder / f"{name}.asm", "-o", folder / f"{name}.uvc")
    return folder / f"{name}.uvc"


@pytest.fixture(scope="module")
def pcx(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pcx")
    shutil.copy(ROOT / "examples/decoder/pcx.c", folder)
    (folder / "pcx.txt").write_text("About PCX.\n")
    vitrine("build", folder / "pcx.c", "-o", folder / "pcx.uvc")
    return folder / "pcx.uvc"


def outcomes(bag):
    return {path[5:]: (row["decoder"], row["result"]) for path, row in views(bag).items()}


def test_a_decoder_is_offered_what_has_none(tmp_path, pcx):
    files = {"one": PCX, "cut.pcx": PCX[:-1], "deep.pcx": PCX[:3] + b"\1" + PCX[4:], "a.png": picture("PNG"),
             "b.txt": b"hi"}
    source, bag = write_tree(tmp_path / "source", files), tmp_path / "bag"
    assert problems("pack", source, "-o", bag, "--decoder", pcx, "--engine",
                    "fast") == [(f"{source}/cut.pcx", "damaged")]
    assert outcomes(bag) == {"one": ("pcx", "unchecked"), "cut.pcx": ("", "damaged"),
                             "deep.pcx": ("", "unsupported"),
                             "a.png": ("png", "exact"), "b.txt": ("", "unknown")}
    kept = read_tree(bag / "uvc/decoders")
    assert kept["pcx.uvc"] == pcx.read_bytes() and kept["pcx.txt"] == b"About PCX.\n"
    assert kept["source/own/pcx.c"] == pcx.with_suffix(".c").read_bytes()
    assert report("restore", bag, "-o", tmp_path / "out", "--engine", "fast")["views"] == 2
    assert pixels((tmp_path / "out/one.png").read_bytes()) == ((2, 1), bytes([3, 4, 5, 255] * 2))


def test_restore_tells_what_a_wav_file_cannot_hold(tmp_path):
    header = [(tag, struct.pack(">I", value)) for tag, value in [(2, 1), (3, 8000), (4, 1), (5, 1), (6, 8)]]
    late_mark = (17, struct.pack(">QQ", 1, 1 << 32))
    view = [(1, b"sound 1"), *header, (7, bytes(8)), (8, struct.pack(">Q", 1)), late_mark, (9, b"\x80")]
    decoder = assembled(tmp_path, "beep", sending(view))
    vitrine("pack", write_tree(tmp_path / "source", {"a": b"a"}), "-o", tmp_path / "bag",
            "--decoder", decoder, "--engine", "fast")
    findings = report("restore", tmp_path / "bag", "-o", tmp_path / "out", "--engine", "fast")["findings"]
    assert [(each["path"], each["kind"]) for each in findings] == [("data/a", "warning")]
    assert "do not fit in the WAV file" in findings[0]["cause"]


def test_a_pattern_comes_before_the_bundled_decoders(tmp_path):
    dot = assembled(tmp_path, "dot", sending(grey_dot(7)))
    names = ["A.DOT", "b.dot.txt", "in/c.png", "d.png"]
    source = write_tree(tmp_path / "source", {name: picture("PNG") for name in names})
    vitrine("pack", source, "-o", tmp_path / "bag", "--decoder", f"*.dot={dot}", "--decoder", f"in/*={dot}")
    assert [outcomes(tmp_path / "bag")[name][0] for name in names] == ["dot", "png", "dot", "png"]
    vitrine("verify", tmp_path / "bag")


def test_a_view_of_ones_own_kind_is_verified_and_restored_as_xml(tmp_path):
    table = assembled(tmp_path, "table", sending([(7, b"\1\2"), (9, b"\3")]))
    source, bag = write_tree(tmp_path / "source", {"a.tab": b"x", "a.tab.xml": b"<mine/>"}), tmp_path / "bag"
    vitrine("pack", source, "-o", bag, "--decoder", f"*.tab={table}")
    assert views(bag)["data/a.tab"]["restored_as"] == "copy+xml" and report("verify", bag)["views"] == 1
    assert b"renamed" in vitrine("restore", bag, "-o", tmp_path / "out").stderr
    restored = read_tree(tmp_path / "out")
    assert restored.pop("a.tab") == b"x" and restored.pop("a.tab.xml") == b"<mine/>"
    assert b'<Message type="7" bits="16" value="258">0102</Message>' in restored.popitem()[1] and not restored


@pytest.mark.parametrize("instructions, result",
                         [(LOOP, "limit"), ("", "fault"), ("DIV 1001 1 1001 2 1001 3\n", "fault")])
def test_a_decoder_that_fails_loses_nothing(tmp_path, instructions, result):
    module = assembled(tmp_path, "bad", instructions)
    source = write_tree(tmp_path / "source", {"a.x": b"data"})
    options = ["--max-steps", 1000, "--engine", "fast"]
    found = problems("pack", source, "-o", tmp_path / "named", "--decoder", f"*.x={module}", *options)
    assert (f"{source}/a.x", result) in found and (tmp_path / "named/data/a.x").read_bytes() == b"data"
    said = vitrine("pack", source, "-o", tmp_path / "offered", "--decoder", module, *options).stderr
    assert b"bad.uvc" in said and b"made no view" in said
    assert "(bad: " in views(tmp_path / "offered")["data/a.x"]["note"]


@pytest.mark.parametrize("name, cause",
                         [("PNG.uvc", "belongs to a bundled"), ("picture.uvc", "belongs to a bundled"),
                          ("my decoder.uvc", "rename it"), ("dot.c", "vitrine build"),
                          ("DOT.uvc", "another decoder"), ("absent.uvc", "No such file"),
                          ("cut.uvc", "cut.uvc: ")])
def test_a_module_that_cannot_be_used_stops_pack_before_any_work(tmp_path, name, cause):
    dot = assembled(tmp_path, "dot", sending(grey_dot(7)))
    if name != "absent.uvc":
        (tmp_path / name).write_bytes(dot.read_bytes()[:-9 if name == "cut.uvc" else None])
    source = write_tree(tmp_path / "source", {"a": b""})
    before = os.listdir(tmp_path)
    result = vitrine("pack", source, "-o", tmp_path / "bag", "--decoder", dot, "--decoder", tmp_path / name,
                     status=2)
    assert cause in result.stderr.decode() and os.listdir(tmp_path) == before


def test_a_wrong_guess_is_told_what_to_do(tmp_path, pcx):
    source, bag = write_tree(tmp_path / "source", {"a.pcx": PCX}), tmp_path / "bag"
    view, c_file = ["view", source / "a.pcx", "-o", tmp_path / "a.xml", "--decoder"], pcx.with_suffix(".c")
    assert f"`vitrine build {c_file} -o {pcx}`".encode() in vitrine(*view, c_file, status=2).stderr
    assert b"comes first" in vitrine("pack", source, "-o", bag, "--decoder", f"{pcx}=*.pcx", status=2).stderr
    assert b"'*.pcx' would fit" in vitrine("pack", source, "-o", bag, "--decoder", f"pcx={pcx}").stderr
    (tmp_path / "print.c").write_text('#include <stdio.h>\nint main(void) { return puts("P2") < 0; }\n')
    vitrine("build", tmp_path / "print.c", "-o", tmp_path / "print.uvc")
    assert b"uvc_send" in vitrine(*view, tmp_path / "print.uvc", "--engine", "fast", status=1).stderr
