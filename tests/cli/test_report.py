"""pack and verify with --report."""
import base64
import io
import os
import shutil
from html.parser import HTMLParser

import pytest
from PIL import Image, ImageChops, ImageOps

from bags import collection, make_bag, manifest_text, picture, report, write_tree
from support import ROOT, vitrine

ELEMENTS = set("""html head meta title style body header nav main section div span h1 h2 p a dl dt dd table
    thead tr th td details summary figure img figcaption""".split())


class Page(HTMLParser):
    """Reads a report, and checks that it is well nested and needs nothing else."""

    def __init__(self, path):
        super().__init__()
        self.open, self.text, self.rows, self.pictures, self.section = [], "", {}, {}, None
        self.feed(path.read_text())
        assert not self.open and "url(" not in self.text and "@import" not in self.text

    def handle_starttag(self, tag, attributes):
        values = dict(attributes)
        assert tag in ELEMENTS and values.get("href", "#")[0] == "#"
        assert set(values) <= {"lang", "charset", "http-equiv", "content", "name", "class", "id", "href",
                               "aria-label", "alt", "src"}
        if tag == "section":
            self.section = self.rows.setdefault(values.get("id"), [])
        elif tag == "tr" and self.open[-1] != "thead":
            self.section.append([])
        elif tag == "td":
            self.section[-1].append("")
        elif tag == "img":
            contents = base64.b64decode(values["src"].removeprefix("data:image/jpeg;base64,"), validate=True)
            self.pictures[values["alt"].removeprefix("Thumbnail of ")] = Image.open(io.BytesIO(contents))
        if tag not in ("meta", "img"):
            self.open.append(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag

    def handle_data(self, data):
        self.text += data
        if "td" in self.open:
            self.section[-1][-1] += data


def pack(folder, files, *options, status=0):
    source = write_tree(folder / "source", files)
    vitrine("pack", source, "-o", folder / "bag", "--report", folder / "r.html", *options, status=status)
    return Page(folder / "r.html")


def verify(bag, *options, status=0):
    result = report("verify", bag, "--report", bag.parent / "r.html", *options, status=status)
    return Page(bag.parent / "r.html"), result


def saved(image, kind="PNG", **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


def ramps(size):
    ramp = Image.linear_gradient("L")
    return Image.merge("RGB", [ramp, ramp.rotate(90), Image.new("L", ramp.size, 90)]).resize(size)


def assert_alike(thumbnail, image):
    difference = ImageChops.difference(thumbnail, image.convert("RGB").resize(thumbnail.size, Image.BOX))
    assert max(most for _, most in difference.getextrema()) < 24


def test_a_report_of_packing(tmp_path):
    files = {**collection(), "cut.png": picture("PNG")[:-30]}
    page = pack(tmp_path, files, "--info", "Title=Holiday\nin the rain", status=1)
    assert all(words in page.text for words in ("Packed, with problems", "Holiday", "in the rain"))
    assert [row[:2] for row in page.rows["problems"]] == [[str(tmp_path / "source/cut.png"), "damaged"]]
    assert [row[1:4] for row in page.rows["formats"]] == [
        ["fmt/11", "3", "2"], ["", "1", "0"], ["fmt/43", "1", "1"]]
    assert {row[0]: row[4] for row in page.rows["files"]} == {
        "a.png": "exact", "b.png": "exact", "cut.png": "damaged", "trip/c.jpg": "exact",
        "trip/notes.txt": "no decoder"}
    assert list(page.pictures) == ["a.png", "b.png", "trip/c.jpg"]


def test_a_report_of_verifying_has_every_problem(tmp_path):
    bag = make_bag(tmp_path)
    (bag / "data/a.png").write_bytes(picture("PNG", 9))
    (bag / "data/b.png").unlink()
    write_tree(bag / "data/new", {str(number): b"" for number in range(1100)})
    page, result = verify(bag, status=1)
    assert "Not valid" in page.text and result["problems"] == 1102
    assert page.rows["problems"] == [
        [each["path"], each["kind"], each["cause"]] for each in result["findings"]]
    assert len(page.rows["files"]) == 1103 and page.rows["files"][0][4] == "altered"
    assert list(page.pictures) == ["trip/c.jpg"]


def test_a_file_that_no_manifest_reaches_is_not_called_intact(tmp_path):
    bag = make_bag(tmp_path)
    (bag / "manifest-sha256.txt").unlink()
    assert {row[4] for row in verify(bag, status=1)[0].rows["files"]} == {"not checked"}


def test_a_file_keeps_its_row_when_a_copy_respells_its_name(tmp_path):
    bag = make_bag(tmp_path, {"caf\u00e9.png": picture("PNG")})
    (bag / "data/caf\u00e9.png").rename(bag / "data/cafe\u0301.png")
    assert "12 x 8, RGB" in verify(bag)[0].text


def test_names_stay_text(tmp_path):
    names = ['"><img src=x>.png', "<script>a&amp;b", "$^%s"]
    files = {name: picture("PNG") for name in [*names, "a\n\u202eb"]}
    page = pack(tmp_path, files, "--info", "<b>=</dd><script>")
    assert set(page.pictures) == {row[0] for row in page.rows["files"]} == {*names, "a\\x0a\\u202eb"}
    assert "</dd><script>" in page.text
    (tmp_path / "bag/data" / os.fsdecode(b"\xff")).write_bytes(b"")
    assert verify(tmp_path / "bag", status=1)[0].rows["problems"][0][0] == "data/\\xff"


def test_thumbnails_show_the_pictures(tmp_path):
    images = {"wide": ramps((3200, 800)), "tall": ramps((20, 3000)), "small": ramps((90, 60)),
              "grey": ramps((400, 400)).convert("L"), "palette": ramps((640, 320)).quantize()}
    clear = Image.new("RGBA", (64, 64), (255, 0, 0, 0))
    page = pack(tmp_path, {name: saved(image) for name, image in {**images, "clear": clear}.items()})
    assert [page.pictures[name].size for name in images] == [
        (160, 40), (1, 160), (90, 60), (160, 160), (160, 80)]
    for name, image in images.items():
        assert_alike(page.pictures[name], image)
    assert all(190 < least < most for least, most in page.pictures["clear"].getextrema())


def test_thumbnails_are_upright(tmp_path):
    files = {}
    for orientation in range(1, 9):
        exif = Image.Exif()
        exif[274] = orientation
        files[str(orientation)] = saved(ramps((320, 160)), "JPEG", exif=exif)
    page = pack(tmp_path, files)
    for name, contents in files.items():
        upright = ImageOps.exif_transpose(Image.open(io.BytesIO(contents)))
        assert page.pictures[name].width * 2 == upright.width
        assert_alike(page.pictures[name], upright)


def test_many_pictures_are_sampled_evenly(tmp_path):
    dot = picture("PNG", size=(1, 1))
    page = pack(tmp_path, {f"{number:04}": dot for number in range(1200)})
    assert list(page.pictures) == [f"{number:04}" for number in range(0, 1200, 2)]
    assert "600 of 1,200" in page.text and len(page.rows["files"]) == 1200


def test_a_plain_bag_and_one_of_version_1_have_formats_and_thumbnails(tmp_path):
    payload = {"data/" + name: contents for name, contents in collection().items()}
    plain = write_tree(tmp_path / "plain", {
        "bagit.txt": b"BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n",
        "manifest-md5.txt": manifest_text(payload, "md5"), **payload})
    shutil.unpack_archive(ROOT / "tests/samples/bag-1.tar.xz", tmp_path / "old")
    for bag in plain, next((tmp_path / "old").rglob("bagit.txt")).parent:
        page, _ = verify(bag)
        assert page.pictures and "fmt/11" in [row[1] for row in page.rows["formats"]]


def test_a_shard_claims_nothing_of_other_files(tmp_path):
    page, _ = verify(make_bag(tmp_path), "--shard", "1/2")
    assert "only shard 1 of 2" in page.text and "files" not in page.rows


def test_work_that_fails_is_reported_too(tmp_path):
    page = pack(tmp_path, {os.fsdecode(b"\xff"): b""}, status=2)
    assert "Not packed" in page.text and page.rows["problems"][0][1] == "misnamed"


@pytest.mark.parametrize("place, cause", [
    ("source/a.png", "outside what is packed"), ("link/r.html", "outside what is packed"),
    ("bag", "outside the bag"), ("absent/r.html", "No such file"), (".", "Is a directory")])
def test_a_bad_place_is_refused_before_any_work(tmp_path, place, cause):
    source = write_tree(tmp_path / "source", collection())
    (tmp_path / "link").symlink_to(source)
    result = vitrine("pack", source, "-o", tmp_path / "bag", "--report", tmp_path / place, status=2)
    assert cause in result.stderr.decode() and sorted(os.listdir(tmp_path)) == ["link", "source"]


def test_a_report_never_alters_the_bag(tmp_path):
    bag = make_bag(tmp_path)
    assert b"outside the bag" in vitrine("verify", bag, "--report", bag / "data/a.png", status=2).stderr
    vitrine("verify", bag)


def test_a_report_replaces_a_report_and_nothing_else(tmp_path):
    bag, scan = make_bag(tmp_path), tmp_path / "source/a.png"
    assert b"is not HTML" in vitrine("verify", bag, "--report", scan, status=2).stderr
    assert scan.read_bytes() == collection()["a.png"]
    for _ in range(2):
        vitrine("verify", bag, "--report", tmp_path / "audit")
