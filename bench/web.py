"""The workbench's size, and how soon it is ready in Chromium."""
import json
import statistics
from pathlib import Path
from typing import Iterator

from measure import MB, ROOT, VITRINE, Command, Row, chromium

MOST_MB = 6
MOST_TIMES_BLANK = 5


class Web:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def loading(self) -> Iterator[Row]:
        """The workbench's MB beside the limit, and its milliseconds to load beside a blank page's."""
        page, blank, times = (self.folder / name for name in ("workbench.html", "blank.html", "times.jsonl"))
        Command([VITRINE, "web", "-o", page]).run()
        blank.write_text("<!doctype html><title>Blank</title>\n")
        Command(["node", ROOT / "web/tools/load-time.js", chromium(), page, blank], stdout=times).run()
        rounds = [json.loads(line) for line in times.read_text().splitlines()]
        median = {name: statistics.median(each[name] for each in rounds) for name in rounds[0]}
        yield Row("size in MB, beside the most allowed", page.stat().st_size / MB, MOST_MB, 1)
        yield Row("ready for input", median["input"], median["blank"], MOST_TIMES_BLANK)
        yield Row("CodeMirror in place", median["editor"], median["blank"], None)
        yield Row("first example built and started", median["machine"], median["blank"], None)
