"""Every example program states cases in its comments, and passes them."""
import json

import pytest

from support import ROOT, vitrine

EXAMPLES = ROOT / "examples"
# Those for marking are wrong on purpose, and the others have tests of their own.
APART = {"alvis-embed", "decoder", "files", "firmware", "lilith", "marking"}
MACHINES = sorted(path.name for path in EXAMPLES.iterdir() if path.is_dir() and path.name not in APART)
RUN_ON = {"modula": "lilith"}  # the other folders are named for their machines
DATA = {".dat", ".in", ".out", ".md"}


def results(folder, status):
    report = json.loads(vitrine("test", "--json", folder, status=status).stdout)
    return {each["file"]: each for each in report["submissions"]}


@pytest.mark.parametrize("machine", MACHINES)
def test_every_program_has_cases_and_passes(machine):
    folder = EXAMPLES / machine
    found = results(folder, status=None)
    programs = [str(path.relative_to(folder)) for path in folder.rglob("*")
                if path.is_file() and path.suffix.lower() not in DATA]
    assert programs
    for name in programs:
        if (folder / name).with_suffix(".def").exists():
            continue  # a module that a program imports
        assert (found[name]["machine"], found[name]["result"]) == (RUN_ON.get(machine, machine), "passed")


def test_each_submission_fails_as_its_name_says():
    found = results(EXAMPLES / "marking", status=1)
    assert {name: [case["result"] for case in each["cases"]] for name, each in found.items()} == {
        "endless.asm": ["step-limit", "passed", "step-limit"],
        "misspelt.asm": ["not-built"] * 3,
        "right.asm": ["passed"] * 3,
        "wrong.asm": ["passed", "passed", "wrong-output"],
    }
