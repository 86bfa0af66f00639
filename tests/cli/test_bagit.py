"""BagIt as others read and write it: bag-info.txt, their validators, and their ways with manifests.

VITRINE_BAGIT_VALIDATORS may hold commands, with ";" between them, that each take a bag and exit with 0 if it
is valid. Without it, bagit-python is used if it is on the PATH.
"""
import os
import shlex
import shutil
import subprocess

import pytest

from bags import ODD_NAMES, assert_valid, collection, edit, manifest_text, problems, report, write_tree
from support import vitrine

DEFAULT = "bagit.py --validate" if shutil.which("bagit.py") else ""
COMMANDS = os.environ.get("VITRINE_BAGIT_VALIDATORS", DEFAULT).split(";")
VALIDATORS = [shlex.split(command) for command in COMMANDS if command.strip()]
PAYLOAD = {"data/50%.txt": b"one", "data/line\nbreak": b"two", "data/\u00e9": b"three"}


def pack(folder, *elements, files=None, status=0):
    source = write_tree(folder / "source", files or {"a": b"a"})
    options = [word for element in elements for word in ("--info", element)]
    return vitrine("pack", source, "-o", folder / "bag", *options, status=status)


def foreign_bag(folder, tags, version="1.0", encoding="UTF-8", payload=PAYLOAD):
    declaration = f"BagIt-Version: {version}\nTag-File-Character-Encoding: {encoding}\n".encode()
    return write_tree(folder / "bag", {"bagit.txt": declaration, **payload, **tags})


@pytest.mark.parametrize("element, lines", [
    (" Contact-Name = A=B: C ", "Contact-Name: A=B: C\n"), ("Empty=", "Empty: \n"),
    ("Long=" + "word " * 900 + "end", "Long: " + "word " * 900 + "end\n"),
    ("Two=a\r\nPayload-Oxum: 1.1\rc\u2028d\n", "Two: a\n  Payload-Oxum: 1.1\n  c\n  d\n"),
    ("\u984c=\u5199\u771f", "\u984c: \u5199\u771f\n"), (os.fsdecode(b"Latin=caf\xe9"), "Latin: caf\u00e9\n")],
    ids=range(6))
def test_an_element_goes_into_bag_info(tmp_path, element, lines):
    pack(tmp_path, "Same=first", element, "Same=last")
    assert f"Same: first\n{lines}Same: last\n".encode() in (tmp_path / "bag/bag-info.txt").read_bytes()
    assert_valid(tmp_path / "bag")
    vitrine("verify", tmp_path / "bag")


@pytest.mark.parametrize("element, cause", [
    ("Key", "Key=Value"), (" =a", "empty"), ("a:b=c", "colon"), ("a\nb=c", "line break"),
    ("a=\x1b", "U+001B"), ("payload-oxum=1.1", "counted"), ("vitrine-max-steps=9", "--max-steps"),
    ("Bagging-Date=2001-01-01", "SOURCE_DATE_EPOCH"), ("Vitrine-Bag-Version=1", "layout")])
def test_a_bad_element_is_refused_before_any_work(tmp_path, element, cause):
    assert cause in pack(tmp_path, element, status=2).stderr.decode()
    assert os.listdir(tmp_path) == ["source"]


@pytest.mark.parametrize("validator", VALIDATORS or [
    pytest.param(None, marks=pytest.mark.skip(reason="no other BagIt validator is at hand"))])
def test_another_validator_accepts_our_bag_until_it_is_altered(tmp_path, validator):
    # bagit-python decodes no %25, strips blanks from a path, and breaks lines where RFC 8493 does not.
    names = [name for name in ODD_NAMES if "%" not in name and name not in (" spaces ", "\u2028\u0085")]
    names.remove("back\\slash")  # which bagit-java refuses
    files = {**collection(), **{name: b"odd" for name in names}}
    pack(tmp_path, "Source-Organization=Biblioth\u00e8que", "External-Description=one\ntwo", files=files)
    command = [*validator, tmp_path / "bag"]
    subprocess.run(command, check=True)
    edit(tmp_path / "bag/data/trip/notes.txt", b"rained", b"snowed")
    assert subprocess.run(command, capture_output=True).returncode


@pytest.mark.parametrize("name, algorithm", [
    ("sha3_256", "sha3_256"), ("sha3512", "sha3_512"), ("blake2b", "blake2b"), ("blake2s", "blake2s"),
    ("SHA-256", "sha256")])
def test_further_algorithms_and_spellings(tmp_path, name, algorithm):
    bag = foreign_bag(tmp_path, {f"manifest-{name}.txt": manifest_text(PAYLOAD, algorithm)})
    assert report("verify", bag)["findings"] == []
    (bag / "data/line\nbreak").write_bytes(b"owt")
    assert problems("verify", bag) == [("data/line\nbreak", "altered")]


@pytest.mark.parametrize("count, status", [(32, 0), (33, 2)])
def test_the_limit_of_manifests(tmp_path, count, status):
    tags = {f"manifest-sha{'-' * n}256.txt": manifest_text(PAYLOAD) for n in range(count)}
    vitrine("verify", foreign_bag(tmp_path, tags), status=status)


@pytest.mark.parametrize("width", ["16", "32"])
@pytest.mark.parametrize("order", ["le", "be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
def test_wide_encodings_in_either_byte_order(tmp_path, width, order, mark):
    text = (mark + manifest_text(PAYLOAD).decode()).encode(f"utf-{width}-{order}")
    assert report("verify", foreign_bag(tmp_path, {"manifest-sha256.txt": text}, encoding="UTF-" + width))[
        "findings"] == []


def test_an_encoded_percent_sign_before_version_1(tmp_path):
    bag = foreign_bag(tmp_path, {"manifest-sha256.txt": manifest_text(PAYLOAD)}, "0.97")
    assert [(each["path"], each["kind"]) for each in report("verify", bag)["findings"]] == [
        ("data/50%.txt", "irregular")]


def test_fetch_txt_may_spell_a_path_as_a_manifest_may(tmp_path):
    payload = {**PAYLOAD, "data/%0A": b"four"}
    paths = ["data/50%25.txt", "data/line%0Abreak", "data/e\u0301", "data/%0A"]
    tags = {"manifest-sha256.txt": manifest_text(payload),
            "fetch.txt": "".join(f"urn:example:a - {path}\n" for path in paths).encode()}
    assert report("verify", foreign_bag(tmp_path, tags, payload=payload))["findings"] == []
