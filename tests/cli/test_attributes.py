"""Times, permissions and empty folders: recorded by pack, and restored whatever became of the bag's own."""
import os
import shutil
import stat
from datetime import datetime, timezone

import pytest

from bags import edit, make_bag, obey_permissions, picture, problems, read_table, report, reseal, write_tree
from support import vitrine

MODES = {".": 0o751, "a.png": 0o444, "tool": 0o4755, "café": 0o500, "café/é": 0o666,
         "café/empty": 0o777, "café/empty/too\n": 0o710}


def copy_carelessly(bag, copy, respell=lambda name: name):
    """As an object store does: the bytes of the files and nothing else."""
    return write_tree(copy, {respell(str(path.relative_to(bag))): path.read_bytes()
                             for path in bag.rglob("*") if path.is_file()})


@pytest.mark.parametrize("accent", ["é", "e\u0301"], ids=["NFC", "NFD"])
def test_all_comes_back_from_a_careless_copy(tmp_path, accent):
    source = write_tree(tmp_path / "source", {"a.png": picture("PNG"), "tool": b"#!", "café/é": b"text"})
    (source / "café/empty/too\n").mkdir(parents=True)
    times = {name: (number - 2) * 10**18 + 123456789 for number, name in enumerate(MODES)}
    for name in MODES:
        os.utime(source / name, ns=(0, times[name]))
        (source / name).chmod(MODES[name])
    vitrine("pack", source, "-o", tmp_path / "bag")
    table = read_table(tmp_path / "bag/uvc/attributes.tsv")
    assert len(table) == len(MODES)
    for name in MODES:
        second = datetime.fromtimestamp(times[name] // 10**9, timezone.utc).strftime("%Y-%m-%dT%H:%M:%S")
        assert list(table[os.path.normpath("data/" + name)].values())[1:] == [
            "folder" if (source / name).is_dir() else "file", second + ".123456789Z", f"{MODES[name]:04o}"]

    def respell(name):
        return name.replace("é", accent)

    copy = copy_carelessly(tmp_path / "bag", tmp_path / "copy", respell)
    lost = [found["path"] for found in report("verify", copy)["findings"] if found["kind"] == "missing"]
    assert lost == [respell("data/café/empty"), respell("data/café/empty/too\n")]
    vitrine("restore", copy, "-o", tmp_path / "out", preexec_fn=obey_permissions)
    assert len(list((tmp_path / "out").rglob("*"))) == len(MODES) - 1
    for name in MODES:
        info = (tmp_path / "out" / respell(name).replace(".png", ".png.png")).stat()
        assert (info.st_mtime_ns, stat.S_IMODE(info.st_mode)) == (times[name], MODES[name] & 0o777)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return make_bag(tmp_path_factory.mktemp("attributes"), {"a": b"text"})


@pytest.mark.parametrize("row", [
    "data/../../out-of-bounds\tfolder\t-\t0755", "data/%2E%2E\tfolder\t-\t0755", "data//b\tfolder\t-\t0755",
    "uvc\tfolder\t-\t0755", "data/b\tlink\t-\t0755", "data/b\tfolder\t-\t0999", "data/b\tfolder\t-",
    "data/b\tfolder\t2001-02-30T00:00:00.000000000Z\t0755", "data/b\tfolder\tyesterday\t0755"])
def test_a_wrong_row_is_named_and_not_obeyed(original, tmp_path, row):
    bag = shutil.copytree(original, tmp_path / "bag")
    edit(bag / "uvc/attributes.tsv", rb"\Z", row.encode() + b"\n")
    reseal(bag)
    assert problems("verify", bag) == [("uvc/attributes.tsv", "malformed")]
    assert problems("restore", bag, "-o", tmp_path / "out") == [("uvc/attributes.tsv", "malformed")]
    assert sorted(os.listdir(tmp_path)) == ["bag", "out"] and os.listdir(tmp_path / "out") == ["a"]
