"""The GIF decoder, against the GIF suite, ImageMagick and giflib."""
import configparser
import io
import random
import struct
import subprocess
import xml.etree.ElementTree as ElementTree

import pytest
from PIL import Image

from bags import make_bag, report, results_of, views, write_tree
from picture_support import scene, view, view_xml
from support import SHARED, needs_shared, vitrine

SUITE = SHARED / "corpora/gif"


def seen(rgba):
    """The colour of a clear pixel does not count."""
    return [rgba[at:at + 4] if rgba[at + 3] else None for at in range(0, len(rgba), 4)]


def frames_in(folder, name):
    paths = [folder / f"{name}.png"]
    while (folder / f"{name}.{len(paths) + 1}.png").exists():
        paths.append(folder / f"{name}.{len(paths) + 1}.png")
    return [seen(Image.open(path).convert("RGBA").tobytes()) for path in paths]


def saved(images, **options):
    file = io.BytesIO()
    images[0].save(file, "GIF", save_all=len(images) > 1, append_images=images[1:], **options)
    return file.getvalue()


def painting(width, height, colours=256, seed=0):
    return Image.frombytes("RGB", (width, height), scene(width, height, seed)).quantize(colours)


def cartoon(count, seed):
    """A square that moves over a ground, which is clear for odd seeds."""
    generator, frames = random.Random(seed), []
    for _ in range(count):
        frame = Image.new("RGBA", (30, 20), (0, 0, 0, 0) if seed % 2 else (0, 90, 0, 255))
        x, y = generator.randrange(25), generator.randrange(15)
        frame.paste((255, generator.randrange(256), 0, 255), (x, y, x + 5, y + 5))
        frames.append(frame)
    return frames


@needs_shared
def test_the_suite(tmp_path):
    source = write_tree(tmp_path / "source", {path.name: path.read_bytes() for path in SUITE.glob("*.gif")})
    vitrine("pack", source, "-o", tmp_path / "bag", status=1)
    vitrine("restore", tmp_path / "bag", "-o", tmp_path / "out")
    results = results_of(tmp_path / "bag")
    for path in SUITE.glob("*.conf"):
        expected = configparser.ConfigParser(interpolation=None)
        expected.read(path)
        name, frames = expected["config"]["input"], expected["config"]["frames"]
        if not frames:
            assert results[name] in ("damaged", "unsupported", "limit"), name
            continue
        beyond_giflib = name.startswith("image-zero") or name == "max-codes.gif"
        assert results[name] == ("unchecked" if beyond_giflib else "exact"), name
        pixels = [seen((SUITE / expected[frame]["pixels"]).read_bytes()) for frame in frames.split(",")]
        assert frames_in(tmp_path / "out", name) == pixels, name


def test_stills_and_animations_are_what_imagemagick_reads(tmp_path):
    files = {f"still{i}.gif": saved([painting(*size, colours, i)], interlace=i % 2)
             for i,
             (size, colours) in enumerate([((1, 1), 2), ((17, 16), 3), ((90, 77), 16), ((301, 203), 256)])}
    files["flat.gif"] = saved([Image.new("P", (3000, 2000))])
    for seed, options in enumerate([{"duration": 40}, {"duration": 70, "disposal": 2, "loop": 0}, {"loop": 2},
                                    {"duration": 10, "disposal": 3}, {"duration": [0, 0, 0, 0, 50]}]):
        files[f"moving{seed}.gif"] = saved(cartoon(5, seed), **options)
    files["two pages.gif"] = saved([painting(20, 10, 16, seed) for seed in (1, 2)])
    bag = make_bag(tmp_path, files)
    assert set(results_of(bag).values()) == {"exact"}
    vitrine("restore", bag, "-o", tmp_path / "out")
    del files["flat.gif"]
    for name in files:
        command = ["convert", tmp_path / "source" / name, "-background", "none", "-coalesce", "rgba:-"]
        expected = seen(subprocess.run(command, capture_output=True, check=True).stdout)
        assert sum(frames_in(tmp_path / "out", name), []) == expected, name


def test_what_else_an_animation_holds(tmp_path):
    content = saved(cartoon(2, 0), duration=[120, 30], loop=3, comment="caf\xe9".encode("latin-1"))
    extras = b"\x21\xff\x0bICCRGBG1012\x03icc\0\x21\xff\x0bXMP DataXMP<x/>\1" + bytes(range(255, -1,
                                                                                            -1)) + b"\0"
    content = content[:12] + b"\x71" + content[13:-1] + extras + b"\x21\x2a\x02hi\0;"
    first, second = ElementTree.fromstring(view(tmp_path, content, ".xml")[0]).findall("Picture")
    assert [first.findtext("Delay"), second.findtext("Delay"), first.findtext("Plays")] == ["12 100", "3 100",
                                                                                            "4"]
    assert first.findtext("Text/Value") == "caf\xe9" and first.findtext("Resolution") == "0 64 128 1 1"
    assert first.findtext("Profile") == b"icc".hex() and first.findtext("Xmp") == "<x/>"
    assert first.findtext("Other/Name") == "GIF extension 2A" and first.findtext("Other/Contents") == "6869"


def test_a_still_keeps_its_palette(tmp_path):
    image = painting(9, 7, 5)
    picture = view_xml(tmp_path, saved([image], optimize=False))
    assert picture.findtext("Colour") == "3"
    assert "".join(row.text for row in picture.findall("Row")) == image.tobytes().hex()


def test_a_frame_is_chosen_with_page(tmp_path):
    frames = cartoon(3, 0)
    content = saved(frames, duration=10)
    assert "only the first is rendered; --page" in view(tmp_path, content, ".png")[1]
    third, errors = view(tmp_path, content, ".png", "--page", 3)
    assert Image.open(io.BytesIO(third)).tobytes() == frames[2].tobytes() and not errors
    assert "no page 4; the last is 3" in view(tmp_path, content, ".png", "--page", 4, status=2)[1]


def test_a_missing_trailer_is_a_warning_and_missing_pixels_are_damage(tmp_path):
    content = saved([painting(40, 30)])
    bag = make_bag(tmp_path, {"open.gif": content[:-1], "cut.gif": content[:-40], "tail.gif": content + b"x"},
                   1)
    assert results_of(bag) == {"open.gif": "exact", "cut.gif": "damaged", "tail.gif": "exact"}


def test_one_stray_zero_after_a_block_is_a_warning(tmp_path):
    content = saved(cartoon(2, 0), duration=20)
    head, _, tail = content.rpartition(b"\x21\xf9\x04")
    files = {"between.gif": head + b"\0\x21\xf9\x04" + tail, "last.gif": content[:-1] + b"\0;",
             "no trailer.gif": content[:-1] + b"\0", "plain.gif": content,
             "zeros.gif": content[:-1] + b"\0\0;"}
    rows = {path.removeprefix("data/"): row for path, row in views(make_bag(tmp_path, files, 1)).items()}
    assert rows.pop("zeros.gif")["result"] == "damaged"
    for name, row in rows.items():
        assert (row["result"], row["view_sha256"]) == ("exact", rows["plain.gif"]["view_sha256"]), name
        assert ("stray zero" in row["note"]) == (name != "plain.gif")


def test_a_huge_empty_screen_meets_a_limit(tmp_path):
    assert "past the limit" in view(tmp_path, b"GIF89a" + struct.pack("<HHBBB", 65535, 65535, 0, 0, 0) + b";",
                                    ".png", status=3)[1]


@pytest.mark.parametrize("seed", range(2))
def test_random_damage_is_never_misread(tmp_path, seed):
    generator, files = random.Random(seed), {}
    original = saved(cartoon(3, 0), duration=20, loop=0) if seed else saved([painting(20, 20, 8)])
    for i in range(150):
        content = bytearray(original)
        content[generator.randrange(10, len(content))] ^= 1 << generator.randrange(8)
        files[f"{i}.gif"] = content
    found = report("pack", write_tree(tmp_path / "source", files), "-o", tmp_path / "bag", status=1)
    assert {"exact", "damaged"} <= set(results_of(tmp_path / "bag").values())
    assert not [finding for finding in found["findings"] if finding["kind"] in ("disagrees", "fault")]
