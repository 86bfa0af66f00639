"""The TIFF decoder's pixels: layouts, codings and colours, each also checked against libtiff by `pack`."""
import io
import itertools
import random
import subprocess

import pytest
from PIL import Image

from picture_support import cjpeg, djpeg, flatten, rows_in, scene, view_pam
from support import ENGINES, SHARED, needs_shared
from tiff_support import (CHILDREN, CODERS, COLOUR_MAP, COMPRESSION, DEFLATE, EXTRAS, LONG, LZW, NONE,
                          OFFSETS, PACKBITS, RATIONAL, SHORT, SIZES, assert_exact, header_of, lzw,
                          needs_tools, on_host, packed, page, pick, pictures, pixels, results_of, tiff,
                          tiffcp)


def test_layouts_depths_and_codings(tmp_path):
    generator, cases = random.Random(1), {}
    for depth, compression, shape in itertools.product(range(1, 17), CODERS, ("strip", "tile")):
        order, samples = generator.choice("<>"), generator.choice([1, 3])
        rows = pixels(generator.randint(1, 40), generator.randint(1, 20), samples, depth, len(cases))
        size = {"strip": generator.randint(1, 25), "tile": (generator.choice([16, 32]), 16)}[shape]
        predicts = depth in (8, 16) and compression not in (NONE, PACKBITS)
        tags = page(rows, depth, None, compression, planar=generator.random() < 0.5, predicts=predicts,
                    reverses=generator.random() < 0.2, order=order, **{shape: size})
        content = tiff(tags, order=order, big=generator.random() < 0.3)
        cases[f"{depth}-{compression}-{shape}"] = content, flatten(rows, depth)
    assert_exact(tmp_path, cases)


def test_lzw_with_full_tables_and_long_strings(tmp_path):
    rows = pixels(150, 100) + [[(7,)] * 150] * 200
    assert_exact(tmp_path, {
        f"{is_old}-{ends}": (tiff(page(rows, compression=LZW, coder=lambda data: lzw(data, is_old, ends))),
                             flatten(rows, 8)) for is_old in (False, True) for ends in (False, True)})


def test_a_predictor_that_libtiff_lacks_is_unchecked(tmp_path):
    rows = pixels(9, 4, 3, 12)
    content = tiff(page(rows, 12, compression=LZW, predicts=True))
    assert on_host(content)[1] == flatten(rows, 12)
    assert packed(tmp_path, {"a": content})["a"][0] == "unchecked"


def saved(image, **options):
    out = io.BytesIO()
    image.save(out, "TIFF", **options)
    return out.getvalue()


@needs_tools
def test_strips_and_tiles_too_large_to_hold(tmp_path):
    """The check takes strips of over 4 MiB line by line, and the decoder takes tiles of over 256 KiB so."""
    image = Image.frombytes("RGB", (90, 70), scene(90, 70)).resize((2100, 2001), Image.NEAREST)
    options = {"strip": "-c lzw -r 9999", "planes": "-c zip:2 -r 9999 -p separate",
               "tiles": "-c packbits -t -w 512 -l 512"}
    assert_exact(tmp_path, {name: (tiffcp(tmp_path, saved(image), *words.split()), image.tobytes())
                            for name, words in options.items()})


@needs_tools
def test_fax_codings_with_runs_of_every_length(tmp_path):
    generator = random.Random(2)
    lengths = [*range(64), *range(64, 2700, 65), 5200]
    lines = [(b"\0" * n + b"\1" * n + b"\0").ljust(5301, b"\1")[:5301] for n in lengths] + [b"\1" * 5301] * 2
    for _ in range(30):  # edges that wander, for the vertical and pass modes
        runs = (bytes([i % 2]) * generator.choice([1, 6, 7, 7, 8]) for i in range(40))
        lines.append(b"".join(runs).ljust(5301, b"\0"))
    image = Image.frombytes("1", (5301, len(lines)), b"".join(lines), "raw", "1;8")
    cases = {"runs": (saved(image, compression="tiff_ccitt"), b"".join(lines))}
    for coding, layout in itertools.product(["g3:1d", "g3:2d", "g3:1d:fill", "g3:2d:fill", "g4"],
                                            ["-r 999", "-r 7 -f lsb2msb", "-t -w 1024 -l 32"]):
        content = tiffcp(tmp_path, saved(image), "-c", coding, *layout.split())
        cases[coding + layout] = content, b"".join(lines)
    rows = pixels(37, 9, 1, 1)
    cases["white"] = (tiffcp(tmp_path, tiff(page(rows, 1, 0)), "-c", "g4"),
                      bytes(1 - bit for bit in flatten(rows, 1)))
    assert_exact(tmp_path, cases)


@needs_tools
def test_jpeg(tmp_path):
    image, cases = Image.frombytes("RGB", (75, 53), scene(75, 53)), {}
    forms = [("RGB", ""), ("RGB", ":r"), ("RGB", ":r -p separate"), ("L", ""), ("CMYK", "")]
    for (mode, coding), layout in itertools.product(forms, ["-r 16", "-r 64", "-t -w 32 -l 16"]):
        content = tiffcp(tmp_path, saved(image.convert(mode)), *f"-c jpeg{coding} {layout}".split())
        cases[mode + coding + layout] = content, Image.open(io.BytesIO(content)).tobytes()
    assert_exact(tmp_path, cases)


def test_whole_jpeg_files_as_tiles_the_last_of_them_cut_to_the_picture(tmp_path):
    frames = [cjpeg(16, 16), cjpeg(5, 16, seed=1)]
    tags = {324: (LONG, frames), 325: (LONG, list(map(len, frames))), COMPRESSION: (SHORT, [7])}
    left, right = (djpeg(frame)[1] for frame in frames)
    samples = b"".join(left[48 * y:48 * y + 48] + right[15 * y:15 * y + 15] for y in range(16))
    assert_exact(tmp_path, {"a": (tiff(page(pixels(21, 16, 3), 8, 6, tile=(16, 16), tags=tags)), samples)})


def test_colours_and_alpha(tmp_path):
    cases = {}
    for depth, planar in itertools.product((4, 8, 16), (False, True)):
        for photometric, count, extras, colour, alpha in [
                (0, 1, [], 1, 0), (0, 2, [2], 1, 1), (1, 2, [1], 1, 2), (2, 4, [1], 2, 2), (2, 4, [2], 2, 1),
                (4, 1, [], 1, 0), (5, 4, [], 4, 0), (5, 5, [2], 4, 1)]:
            rows = pixels(11, 3, count, depth)
            tags = {EXTRAS: extras and (SHORT, extras)}
            content = tiff(page(rows, depth, photometric, planar=planar, tags=tags))
            if photometric == 0:
                rows = [[((1 << depth) - 1 - pixel[0], *pixel[1:]) for pixel in row] for row in rows]
            cases[f"{len(cases)}"] = content, flatten(rows, depth)
            assert planar or header_of(pictures(tmp_path, content)[0]) == (11, 3, colour, depth, alpha)
    assert_exact(tmp_path, cases)


def test_palettes(tmp_path):
    def shown(rows, scale, extras=None):
        colours = {COLOUR_MAP: (SHORT, [scale * value for value in range(10, 22)]), EXTRAS: extras}
        files[f"{len(files)}"] = tiff(page(rows, 2, 3, tags=colours))
        return view_pam(tmp_path, files[f"{len(files) - 1}"])[1]

    files = {}
    assert shown([[(0,), (3,)]], 257) == shown([[(0,), (3,)]], 1) == bytes([10, 14, 18, 13, 17, 21])
    assert shown([[(1, 1)]], 300, extras=(SHORT, [2])) == flatten([[(3300, 4500, 5700, 21845)]], 16)
    assert [result for result, _ in packed(tmp_path, files).values()] == ["exact"] * 3


def subsampled(rows, across, down, planar=False, tags=None):
    """The file, and the pixels once each has the chroma of its block."""
    width, height = len(rows[0]), len(rows)
    corners = [(x, y) for y in range(0, height, down) for x in range(0, width, across)]
    pieces = [bytes(sample for x, y in corners for sample in
                    [rows[min(y + j, height - 1)][min(x + i, width - 1)][0]
                     for j in range(down) for i in range(across)] + list(rows[y][x][1:]))]
    if planar:
        pieces = [flatten(pick(rows, 0), 8)] + [bytes(rows[y][x][i] for x, y in corners) for i in (1, 2)]
    tags = {530: (SHORT, [across, down]), OFFSETS: (LONG, pieces), SIZES: (LONG, list(map(len, pieces))),
            **(tags or {})}
    spread = [[(rows[y][x][0], *rows[y - y % down][x - x % across][1:]) for x in range(width)]
              for y in range(height)]
    return tiff(page(rows, 8, 6, planar=planar, tags=tags)), flatten(spread, 8)


def test_subsampled_ycbcr(tmp_path):
    assert_exact(tmp_path, {
        f"{block}{planar}": subsampled(pixels(13, 7, 3), *block, planar)
        for block in [(1, 1), (2, 1), (2, 2), (4, 1), (4, 2), (4, 4)] for planar in (False, True)})


@needs_tools
@pytest.mark.parametrize("tags", [
    {}, {532: (RATIONAL, [16, 1, 235, 1, 128, 1, 240, 1, 128, 1, 240, 1])},
    {529: (RATIONAL, [2126, 10000, 7152, 10000, 722, 10000])}], ids=["usual", "headroom", "Rec. 709"])
def test_ycbcr_is_shown_as_libtiff_shows_it(tmp_path, tags):
    content = subsampled(pixels(16, 8, 3), 2, 2, tags=tags)[0]
    ours = view_pam(tmp_path, content)[1]
    subprocess.run(["tiff2rgba", "-n", tmp_path / "input", tmp_path / "rgb.tif"], check=True)
    theirs = Image.open(tmp_path / "rgb.tif").tobytes()
    assert len(ours) == len(theirs) and max(abs(a - b) for a, b in zip(ours, theirs)) <= 3  # it rounds early
    assert packed(tmp_path, {"a": content})["a"][0] in ("exact", "close")


@pytest.mark.parametrize("planar", [False, True])
def test_pages_come_first_then_their_children_then_further_samples(tmp_path, planar):
    first, second, small, smaller = pixels(9, 5, 6), pixels(4, 4, 1, 1), pixels(3, 2, 3), pixels(1, 1)
    content = tiff(page(first, compression=DEFLATE, strip=2, planar=planar,
                        tags={EXTRAS: (SHORT, [0, 2, 0]), CHILDREN: (LONG, [page(small), page(smaller)])}),
                   page(second, 1, 4, tags={254: (LONG, [4])}))
    found = pictures(tmp_path, content)
    expected = [pick(first, 0, 1, 2, 4), second, small, smaller, pick(first, 3), pick(first, 5)]
    assert list(map(rows_in, found)) == [flatten(rows, 8) for rows in expected]
    assert found[-1].findtext("Text/Value") == "Sample 6 of picture 1"
    assert packed(tmp_path, {"a": content}) == {"a": ("exact", "-")}


def test_many_pages(tmp_path):
    rows = [pixels(3, 2, seed=seed) for seed in range(600)]
    content = tiff(*(page(each, compression=(LZW, DEFLATE)[i % 2]) for i, each in enumerate(rows)))
    assert_exact(tmp_path, {"a": (content, flatten(sum(rows, []), 8))})


@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine(tmp_path, engine):
    rows = pixels(18, 5, 3, 16)
    content = tiff(page(rows, 16, compression=LZW, tile=(16, 16), predicts=True))
    assert view_pam(tmp_path, content, "--engine", engine)[1] == flatten(rows, 16)


@needs_shared
def test_the_corpus(tmp_path):
    results = results_of(SHARED / "corpora/tiff", tmp_path / "bag")
    assert {name: note.split(",")[0] for name, (result, note) in results.items()
            if result != "exact" and ".tif" in name} == {
        "logluv-3c-16b.tiff": "LogLuv compression",
        "ojpeg_chewey_subsamp21_multi_strip.tiff": "old-style JPEG compression",
        "shapes_hyper.tif": "floating-point samples",
        "shapes_lzw_predictor3.tif": "floating-point samples",
        "shapes_zstd.tif": "ZSTD compression"}
