"""The manual's table of the public test files is what `pack` makes of them."""
import re
from collections import Counter

import pytest

from bags import results_of
from support import ROOT, SHARED, needs_shared, vitrine

PAGE = (ROOT / "docs/decoders.md").read_text()
COLUMNS = ["exact", "unchecked", "unsupported", "limit", "damaged"]


@needs_shared
@pytest.mark.parametrize("folder", ["png", "jpeg", "gif", "bmp", "tiff", "flac"])
def test_the_counts(tmp_path, folder):
    cells = re.search(rf"^\| `{folder}`[^|]*\|(.*)\|$", PAGE, re.M)[1].split("|")
    total, *counts = map(int, cells[:1 + len(COLUMNS)])
    vitrine("pack", SHARED / "corpora" / folder, "-o", tmp_path / "bag", status=None)
    found = Counter(result for path, result in results_of(tmp_path / "bag").items()
                    if not path.endswith((".conf", ".rgba", ".xmp", ".icc")) and "LICENSE" not in path)
    assert sum(found.values()) == total == sum(counts)
    assert [found[column] for column in COLUMNS[2:]] == counts[2:]
    assert found["exact"] >= counts[0], "a later release of a library may read more, but not less"
