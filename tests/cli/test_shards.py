"""pack and verify in shards, and the merge that ends each."""
import fcntl
import json
import os
import re
import resource
import shutil
import subprocess

import pytest

from bags import edit, limit, obey_permissions, problems, report
from drafts import EPOCH, assert_as_unbroken, make_source, pack, snapshot
from support import BUILD, ROOT, vitrine

FILES = 16
SAMPLES = ROOT / "tests/samples/journals-1"


@pytest.fixture
def source(tmp_path):
    return make_source(tmp_path)


@pytest.fixture
def bag(source, tmp_path):
    pack(source)
    return tmp_path / "bag"


def pack_shards(source, *shards, options=()):
    results = [json.loads(pack(source, "--json", "--shard", shard, *options, status=None).stdout)
               for shard in shards]
    assert all(result["error"] is None for result in results)
    return results


def refused_merge(source):
    found = problems("pack", "source", "-o", "bag", "--merge", cwd=source.parent, status=2)
    assert not (source.parent / "bag").exists()
    return found


def verify_shards(bag, *shards):
    for shard in shards:
        assert vitrine("verify", bag, "--shard", shard, "--results", bag.parent / "results",
                       status=None).returncode < 2


def merging(bag):
    return "verify", bag, "--merge", "--results", bag.parent / "results"


@pytest.mark.parametrize("count", [1, 3, 20])
def test_a_merge_gives_the_bag_and_the_report_of_a_whole_pack(source, tmp_path, count):
    shards = pack_shards(source, *[f"{k}/{count}" for k in range(count, 0, -1)])
    assert [sum(shard[key] for shard in shards) for key in ["files", "skipped", "status"]] == [FILES, 1, 1]
    assert not (tmp_path / "bag").exists() and (count == 1 or max(s["files"] for s in shards) < 10)
    merged = json.loads(pack(source, "--merge", "--json", "--info", "Title=Trip").stdout)
    assert_as_unbroken(source, "--info", "Title=Trip")
    whole = json.loads(pack(source, "--json", name="again").stdout)
    assert merged == {**whole, "reused": FILES, "shards": count}


def test_a_merge_names_each_shard_that_is_not_ready(source):
    assert b"no shard has been packed" in pack(source, "--merge", status=2).stderr
    assert os.listdir(source.parent) == ["source"]
    pack_shards(source, "1/4", "2/3")
    pack_shards(source, "2/4", options=["--max-steps", 50])
    pack(source, "--shard", "3/4", status=2, preexec_fn=limit(resource.RLIMIT_FSIZE, 150))
    assert refused_merge(source) == [("shard 2/4", "mismatched"), ("shard 3/4", "unfinished"),
                                     ("shard 4/4", "missing"), ("shard 2/3", "mismatched")]
    pack_shards(source, "2/4", "3/4", "4/4")
    pack(source, "--merge")
    assert_as_unbroken(source)


def test_a_merge_notices_that_the_source_has_changed(source):
    pack_shards(source, "1/2", "2/2")
    (source / "notes/1.txt").write_bytes(b"x")
    (source / "notes/2.txt").unlink()
    shutil.rmtree(source / "trip")
    (source / "trip").write_bytes(b"was a folder")
    first, second, *shards = refused_merge(source)
    assert [first, second] == [("source/notes/1.txt", "changed"), ("source/trip", "changed")]
    again = pack_shards(source, *[name.removeprefix("shard ") for name, _ in shards])
    assert sum(shard["files"] - shard["reused"] for shard in again) == 2
    assert b"notes/2.txt: note: removed" in pack(source, "--merge").stderr
    assert_as_unbroken(source)


def test_info_for_the_shards_alone_is_not_lost_in_silence(source):
    pack_shards(source, "1/1", options=["--info", "Title=Trip"])
    assert refused_merge(source) == [("shard 1/1", "mismatched")]


def test_another_split_or_none_reuses_the_work(source):
    [first] = pack_shards(source, "1/2")
    assert sum(shard["reused"] for shard in pack_shards(source, "1/4", "2/4")) == first["files"] > 0
    assert json.loads(pack(source, "--json").stdout)["reused"] == first["files"]
    assert_as_unbroken(source)


def test_a_running_shard_holds_up_the_merge_and_no_other_shard(source, tmp_path):
    pack_shards(source, "1/2")
    with open(tmp_path / ".vitrine-bag.draft/vitrine-draft.lock", "r+") as lock:
        fcntl.lockf(lock, fcntl.LOCK_EX, 1 << 29)
        pack_shards(source, "2/2")
        assert b"still at work" in pack(source, "--merge", status=2).stderr


@pytest.mark.skipif(not shutil.which("parallel"), reason="GNU parallel is not installed")
def test_the_manuals_lines_for_gnu_parallel(source, tmp_path):
    (source / "cut.png").unlink()
    source = source.rename(tmp_path / "scans")
    [script] = re.findall(r"```sh\n(parallel .*?)```", (ROOT / "docs/shards.md").read_text(), re.S)
    environment = {**os.environ, **EPOCH, "PATH": f"{BUILD}:{os.environ['PATH']}", "HOME": str(tmp_path)}
    output = subprocess.check_output(["sh", "-ec", script], cwd=tmp_path, env=environment, text=True)
    assert f"scans.bag is valid: {FILES - 1} files" in output and output.count("8 shards merged") == 2
    (tmp_path / "scans.bag").rename(tmp_path / "bag")
    assert_as_unbroken(source, status=0)


def test_merged_results_are_those_of_a_whole_check(bag):
    for name in ["notes/1.txt", "notes/2.txt", "odd\n%\t-", "a.png"]:
        edit(bag / "data" / name, rb"^.", b"?")
    (bag / "data/b.png").unlink()
    (bag / "data/extra").write_bytes(b"")
    verify_shards(bag, "3/3", "1/3", "2/3")
    whole = report("verify", bag, status=1)
    assert report(*merging(bag), status=1) == {**whole, "shards": 3} and whole["problems"] == 6


def test_shards_need_no_right_to_write_in_the_bag(bag, tmp_path):
    subprocess.run(["chmod", "-R", "a-w", bag], check=True)
    before = snapshot(bag)
    vitrine("verify", bag, "--shard", "1/2", preexec_fn=obey_permissions)
    assert sorted(os.listdir(tmp_path)) == ["bag", "source"]
    for shard in ["1/2", "2/2"]:
        vitrine("verify", bag, "--shard", shard, "--results", tmp_path / "results",
                preexec_fn=obey_permissions)
    assert b"is valid: 16 files" in vitrine(*merging(bag), preexec_fn=obey_permissions).stdout
    assert snapshot(bag) == before
    subprocess.run(["chmod", "-R", "u+w", bag], check=True)


def test_a_merge_of_checks_names_each_shard_that_is_not_ready(bag, tmp_path):
    verify_shards(bag, "1/4", "2/4", "3/4")
    copy = shutil.copytree(bag, tmp_path / "copy")
    verify_shards(copy, "2/4")
    vitrine("verify", bag, "--shard", "3/4", "--results", tmp_path / "results", status=2,
            preexec_fn=limit(resource.RLIMIT_FSIZE, 125))
    assert problems(*merging(bag), status=2) == [("shard 2/4", "mismatched"), ("shard 3/4", "unfinished"),
                                                 ("shard 4/4", "missing")]
    verify_shards(bag, "2/4", "3/4", "4/4")
    vitrine(*merging(bag))
    verify_shards(bag, "1/2")
    assert b"several splits" in vitrine(*merging(bag), status=2).stderr


def test_results_do_not_outlast_a_change_to_the_bag(bag):
    verify_shards(bag, "1/1")
    edit(bag / "data/notes/1.txt", b"1", b"2")
    assert problems(*merging(bag), status=2) == [("shard 1/1", "mismatched")]


@pytest.mark.parametrize("arguments, message", [
    ("verify bag --merge", "--results"), ("verify bag --merge --results source", "no shard"),
    ("verify bag --merge --results absent", "No such file"),
    ("verify bag --shard 1/2 --results bag", "inside"),
    ("verify bag --shard 1/2 --results bag/data/new", "inside"),
    ("pack source -o new --shard 1/2 --merge", "step of its own"), ("pack source -o new --shard 0/2", "K/N"),
    ("pack source -o new --shard 1/100001", "100000"), ("pack source -o bag --shard 1/2", "exists")])
def test_refusals_change_nothing(bag, tmp_path, arguments, message):
    before = sorted(tmp_path.rglob("*"))
    assert message in vitrine(*arguments.split(), cwd=tmp_path, status=2).stderr.decode()
    assert sorted(tmp_path.rglob("*")) == before


def test_the_sample_journals_are_read_to_their_ends(source, tmp_path):
    expected = [("shard 1/2", "mismatched"), ("shard 2/2", "missing")]
    shutil.copytree(SAMPLES, tmp_path / ".vitrine-bag.draft").joinpath("vitrine-draft.lock").touch()
    assert refused_merge(source)[-2:] == expected
    pack(source, name="other")
    assert problems("verify", tmp_path / "other", "--merge", "--results", SAMPLES, status=2) == expected
