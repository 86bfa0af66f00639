"""vitrine verify: other people's bags, and every kind of harm to ours."""
import os
import re
import shutil

import pytest

from bags import (LOOP, collection, edit, grey_dot, make_bag, manifest_text, obey_permissions, picture,
                  problems, report, reseal, sending, swap_decoder, view_digest, write_tree)
from support import ENGINES, SHARED, needs_shared, vitrine

PAYLOAD = {"data/caf\u00e9 1.txt": b"one", "data/sub/50%.txt": b"two"}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return make_bag(tmp_path_factory.mktemp("original"))


@pytest.fixture
def bag(original, tmp_path):
    return shutil.copytree(original, tmp_path / "bag")


def plain_bag(folder, tags=None, encoding="UTF-8", version="1.0"):
    declaration = f"BagIt-Version: {version}\nTag-File-Character-Encoding: {encoding}\n".encode()
    tags = {"manifest-sha256.txt": manifest_text(PAYLOAD)} if tags is None else tags
    return write_tree(folder / "plain", {"bagit.txt": declaration, **PAYLOAD, **tags})


@needs_shared
def test_the_conformance_suite_of_the_library_of_congress():
    bags = sorted(SHARED.glob("corpora/bagit/*/*/*/"))
    assert bags
    for bag in bags:
        verdict = bag.parent.name
        result = report("verify", bag, status=0 if verdict in ("valid", "warning") else 1)
        assert result["findings"] or verdict == "valid", bag


@pytest.mark.parametrize("algorithm", ["md5", "sha1", "sha224", "sha256", "sha384", "sha512"])
def test_each_algorithm(tmp_path, algorithm):
    bag = plain_bag(tmp_path, {f"manifest-{algorithm}.txt": manifest_text(PAYLOAD, algorithm)})
    assert not report("verify", bag)["vitrine_bag"]
    (bag / "data/sub/50%.txt").write_bytes(b"owt")
    assert problems("verify", bag) == [("data/sub/50%.txt", "altered")]


def test_every_manifest_counts(tmp_path):
    other = {"data/sub/50%.txt": b"other"}
    bag = plain_bag(tmp_path, {"manifest-md5.txt": manifest_text(PAYLOAD, "md5"),
                               "manifest-sha1.txt": manifest_text(other, "sha1")})
    assert problems("verify", bag) == [("data/caf\u00e9 1.txt", "extra"), ("data/sub/50%.txt", "altered")]


@pytest.mark.parametrize("encoding, codec, change", [
    ("UTF-8", "utf-8-sig", str), ("UTF-16", "utf-16", str), ("UTF-16BE", "utf-16-be", str),
    ("ISO-8859-1", "latin-1", str), ("utf-8", "utf-8", str.strip),
    ("UTF-8", "utf-8", lambda text: text.replace("\n", "\r")),
    ("UTF-16", "utf-16", lambda text: text.replace("\n", "\r\n" * 3001)),
    ("UTF-8", "utf-8", lambda text: text.replace("  ", "\t")),
    ("UTF-8", "utf-8", lambda text: re.sub("[0-9a-f]{64}", lambda digest: digest[0].upper(), text)),
    ("UTF-8", "utf-8", lambda text: text.replace("%25", "%")),
    ("UTF-8", "utf-8", lambda text: text.replace("\u00e9", "e\u0301"))])
def test_spellings_of_a_manifest(tmp_path, encoding, codec, change):
    text = change(manifest_text(PAYLOAD).decode()).encode(codec)
    assert report("verify", plain_bag(tmp_path, {"manifest-sha256.txt": text}, encoding))["files"] == 2


@pytest.mark.parametrize("encoding, text, cause", [
    ("UTF-8", "a".encode("utf-16"), "zero bytes"), ("UTF-16", b"\xff\xfea", "not in the encoding"),
    ("US-ASCII", b"\xe9", "not in the encoding"), ("EBCDIC-9", b"", "EBCDIC-9"),
    ("UTF-8", b"abc data/a\n", "line 1: expected 64"), ("UTF-8", b"?\n" * 99, "too many mistakes"),
    ("UTF-8", b"0" * 64 + b" data/../bagit.txt", "not a path inside"), ("UTF-8", b"0" * (5 << 20), "4 MiB"),
    ("UTF-8", b"0" * 64 + b" data/caf\xe9", "another encoding"), ("UTF-8", b"0" * 64 + b" data/a ", "blank")],
    ids=range(10))
def test_a_malformed_manifest(tmp_path, encoding, text, cause):
    bag = plain_bag(tmp_path, {"manifest-sha256.txt": text}, encoding)
    assert cause in vitrine("verify", bag, status=1).stderr.decode()


def test_a_hole_is_missing_and_is_not_fetched(tmp_path):
    bag = plain_bag(tmp_path)
    (bag / "data/sub/50%.txt").rename(tmp_path / "elsewhere")
    (bag / "fetch.txt").write_text(f"file://{tmp_path}/elsewhere 3 data/sub/50%25.txt\n")
    assert problems("verify", bag) == [("data/sub/50%.txt", "missing")]


def test_what_is_no_bag(tmp_path, bag):
    assert b"not a folder" in vitrine("verify", bag / "bagit.txt", status=2).stderr
    assert "No such file" in report("verify", tmp_path / "absent", status=2)["error"]
    assert b"not a bag" in vitrine("verify", tmp_path, status=1).stderr
    assert problems("verify", plain_bag(tmp_path, {})) == [("manifest-*.txt", "missing")]
    (tmp_path / "plain/manifest-crc32.txt").write_bytes(b"")
    assert b"crc32" in vitrine("verify", tmp_path / "plain", status=2).stderr


def test_later_versions_are_refused_by_name(tmp_path, bag):
    assert b"BagIt version 2.0" in vitrine("verify", plain_bag(tmp_path, version="2.0"), status=2).stderr
    edit(bag / "bag-info.txt", b"Version: 2", b"Version: 3")
    reseal(bag)
    assert b"Vitrine-Bag-Version 3" in vitrine("verify", bag, status=2).stderr


@pytest.mark.parametrize("engine", ENGINES)
def test_a_sound_bag(original, engine):
    assert report("verify", original, "--engine", engine) == {
        "version": 1, "findings": [], "status": 0, "error": None, "vitrine_bag": True, "files": 4,
        "bytes": sum(map(len, collection().values())), "views": 3, "exact": 0, "skipped": 0,
        "problems": 0, "close": 0, "reused": 0, "shards": 0, "engine": engine}


def test_every_missing_extra_and_altered_file_is_named(bag):
    (bag / "data/a.png").unlink()
    (bag / "uvc/emulator.c").unlink()
    (bag / "data/trip/new").write_bytes(b"")
    edit(bag / "data/trip/notes.txt", b"rained", b"snowed")
    edit(bag / "uvc/README.txt", b"UVC", b"CVU")
    (bag / "data/b.png").chmod(0)
    assert problems("verify", bag, preexec_fn=obey_permissions) == [
        ("data/a.png", "missing"), ("uvc/emulator.c", "missing"), ("data/trip/new", "extra"),
        ("uvc/README.txt", "altered"), ("data/b.png", "unreadable"), ("data/trip/notes.txt", "altered")]


@pytest.mark.parametrize("lost, kept", [("caf\u00e9", "cafe\u0301"), ("A", "a"), ("%", "%25")])
def test_a_lookalike_does_not_stand_in_for_a_lost_file(tmp_path, lost, kept):
    bag = make_bag(tmp_path, {lost: b"same", kept: b"same"})
    (bag / "data" / lost).unlink()
    assert problems("verify", bag) == [("data/" + lost, "missing")]


@pytest.mark.parametrize("name", [
    "data/a.png", "data/trip", "data", "uvc/decoders/png.uvc", "uvc", "bagit.txt"])
def test_links_are_not_followed(bag, tmp_path, name):
    (bag / name).rename(tmp_path / "outside")
    os.symlink(tmp_path / "outside", bag / name)
    assert any(path.startswith(name) for path, _ in problems("verify", bag))


@pytest.mark.parametrize("name", ["data/a.png", "manifest-sha256.txt", "uvc/views.tsv"])
def test_a_pipe_does_not_block(bag, name):
    (bag / name).unlink()
    os.mkfifo(bag / name)
    assert (name, "skipped") in problems("verify", bag)


def test_a_vitrine_bag_never_passes_as_a_plain_one(bag, tmp_path):
    unmarked = shutil.copytree(bag, tmp_path / "unmarked")
    edit(unmarked / "bag-info.txt", b"Vitrine-Bag-Version: 2\n", b"")
    reseal(unmarked)
    assert problems("verify", unmarked) == [("bag-info.txt", "malformed")]
    shutil.rmtree(bag / "uvc")
    reseal(bag)
    assert ("uvc/views.tsv", "missing") in problems("verify", bag)


def test_the_tag_manifest_must_be_there_and_cover_the_decoders(bag):
    edit(bag / "tagmanifest-sha256.txt", rb".*/png\.uvc\n", b"")
    assert problems("verify", bag) == [("uvc/decoders/png.uvc", "extra")]
    (bag / "tagmanifest-sha256.txt").unlink()
    assert problems("verify", bag) == [("tagmanifest-sha256.txt", "missing")]


def test_a_wrong_oxum(tmp_path):
    tags = {"manifest-sha256.txt": manifest_text(PAYLOAD), "bag-info.txt": b"Payload-Oxum: 7.2\n"}
    assert b"holds 6 bytes in 2 files" in vitrine("verify", plain_bag(tmp_path, tags), status=1).stderr


@pytest.mark.parametrize("pattern, replacement, expected", [
    (rb"data/a\.png.*\n", b"", ("data/a.png", "extra")),
    (rb"data/a\.png(.*\n)", rb"\g<0>data/z.png\1", ("data/z.png", "missing")),
    (rb"data/a\.png.*\n", rb"\g<0>\g<0>", ("uvc/views.tsv", "malformed")),
    (rb"(a\.png\tPNG\tpng\t)\w+", rb"\g<1>" + b"0" * 64, ("data/a.png", "differs")),
    (rb"(a\.png\tPNG\t)png\t\w+", rb"\1-\t-", ("uvc/views.tsv", "malformed")),
    (rb"(a\.png\tPNG\t)png", rb"\1../decoders/png", ("uvc/views.tsv", "malformed")),
    (rb"(a\.png\tPNG\t)png", rb"\1gif", ("uvc/decoders/gif.uvc", "missing")),
    (rb"(a\.png\tPNG\t)png", rb"\1jpeg", ("data/a.png", "damaged")),
    (rb"(?s).+", b"", ("uvc/views.tsv", "malformed"))])
def test_views_tsv_must_tell_the_truth(bag, pattern, replacement, expected):
    edit(bag / "uvc/views.tsv", pattern, replacement)
    reseal(bag)
    assert problems("verify", bag)[0] == expected


def test_a_swapped_picture_is_found_despite_new_manifests(bag):
    (bag / "data/b.png").write_bytes(picture("PNG", 99))
    reseal(bag)
    assert problems("verify", bag) == [("data/b.png", "differs")]


@pytest.mark.parametrize("engine", ENGINES)
def test_the_module_that_runs_is_the_bags(bag, engine):
    swap_decoder(bag, sending(grey_dot(77)))
    assert problems("verify", bag, "--engine", engine) == [(f"data/{n}.png", "differs") for n in "ab"]
    edit(bag / "uvc/views.tsv", rb"\tpng\t\w+", b"\tpng\t" + view_digest(grey_dot(77)).encode())
    reseal(bag)
    vitrine("verify", bag, "--engine", engine)


@pytest.mark.parametrize("engine", ENGINES)
def test_bad_modules_end_with_a_message(tmp_path, engine):
    bag = make_bag(tmp_path, {"a.png": picture("PNG")})
    verify = ["verify", bag, "--engine", engine]
    os.truncate(bag / "uvc/decoders/png.uvc", 1000)
    reseal(bag)
    assert problems(*verify) == [("uvc/decoders/png.uvc", "unusable"), ("data/a.png", "undecoded")]
    swap_decoder(bag, "DIV 1001 1 1001 2 1001 3\n")
    assert problems(*verify) == [("data/a.png", "fault")]
    swap_decoder(bag, LOOP)
    assert problems(*verify, "--max-steps", 10000, status=3) == [("data/a.png", "limit")]
    if engine != "reference":
        assert problems(*verify, status=3) == [("data/a.png", "limit")]
    swap_decoder(bag, "LOADC 1001 1 AGAIN\nLOADC 1001 2 32 0x100000\nlabel: AGAIN\n"
                      "STORE 1001 2 1001 3 1001 2\nADD 1001 3 1001 2\nBR 1001 1\n")
    assert b"memory" in vitrine(*verify, "--max-memory", "4M", status=3).stderr


def test_a_decoder_that_only_reaches_limits_is_given_up(tmp_path):
    bag = make_bag(tmp_path, {f"{number}.png": picture("PNG") for number in range(9)})
    swap_decoder(bag, sending([(0xFFFF0002, b"limit: too much\n"), (0xFFFF0003, b"\3")]))
    one, many = [report("verify", bag, "--jobs", jobs, status=3) for jobs in (1, 4)]
    assert one == many and one["problems"] == 9
    assert sum("too much" in finding["cause"] for finding in one["findings"]) == 3
    assert vitrine("verify", bag, "--max-steps", 999, status=3).stderr.count(b"too much") == 9


def test_shards_share_out_the_payload(bag):
    assert [report("verify", bag, "--shard", f"{k}/5")["files"] for k in range(1, 6)] == [1, 1, 1, 1, 0]
    edit(bag / "data/trip/notes.txt", b"rained", b"snowed")
    assert problems("verify", bag, "--shard", "1/3") == [("data/trip/notes.txt", "altered")]
    assert [report("verify", bag, "--shard", f"{k}/3")["views"] for k in (2, 3)] == [1, 1]


@pytest.mark.parametrize("shard", ["0/2", "3/2", "1", "1/", "/2", "1/0", "-1/2", "1/2/3", "1/" + "9" * 30])
def test_a_wrong_shard(original, shard):
    assert b"K/N" in vitrine("verify", original, f"--shard={shard}", status=2).stderr
