"""The speed and memory targets of docs/performance.md. Ends with status 1 if one is missed."""
import argparse
import sys
import tempfile
from pathlib import Path
from typing import Callable, Iterator

from alvis import Alvis
from collection import Collection
from emulators import Emulators
from formats import Formats
from lilith import Lilith
from measure import Row
from modula import Modula
from pictures import Pictures
from teaching import Teaching
from web import Web
from web_lilith import WebLilith

PICTURE_PARTS = ["speed", "compile", "memory", "formats"]
COLLECTION_PARTS = ["collection", "large"]
MACHINE_PARTS = ["teaching", "marking", "history", "lilith", "modula", "density", "alvis", "emulators",
                 "web", "web-lilith"]


def figure(value: float) -> str:
    return f"{value:.1f}" if value >= 10 else f"{value:.2f}"


def print_table(title: str, rows: Iterator[Row]) -> bool:
    """Returns whether every target was met."""
    print(f"\n{title}\n\n| Case | Vitrine | Peer | Ratio | Target |\n| --- | ---: | ---: | ---: | --- |")
    all_met = True
    for row in rows:
        ratio = row.ours / row.peer
        met = row.most is None or ratio <= row.most
        target = "none" if row.most is None else f"{row.most:g}{'' if met else ', MISSED'}"
        cells = [row.what, figure(row.ours), figure(row.peer), f"{ratio:.2f}", target]
        print(f"| {' | '.join(cells)} |", flush=True)
        all_met &= met
    return all_met


def main() -> int:
    names = PICTURE_PARTS + COLLECTION_PARTS + MACHINE_PARTS
    parser = argparse.ArgumentParser(prog="bench/run", usage="%(prog)s [PHOTOS] [PART]...",
                                     description=__doc__)
    parser.add_argument("words", nargs="*", metavar="PHOTOS, PART",
                        help=f"a folder of PNG photographs, which the first four parts need, "
                             f"and some of {', '.join(names)} (default: all that can run)")
    words: list[str] = parser.parse_args().words
    photos = [] if not words or words[0] in names else sorted(Path(words[0]).glob("*.png"))
    asked = words[1:] if photos else words
    if set(asked) - set(names):
        parser.error(f"give a folder that holds PNG files, then some of {', '.join(names)}")
    if set(asked) & set(PICTURE_PARTS) and not photos:
        parser.error(f"{', '.join(PICTURE_PARTS)} need a folder of photographs")
    chosen = asked or [name for name in names if photos or name not in PICTURE_PARTS]
    with tempfile.TemporaryDirectory() as folder:
        teaching, modula = Teaching(Path(folder)), Modula(Path(folder))
        collection = Collection(Path(folder))
        parts: dict[str, Callable[[], Iterator[Row]]] = {
            "web": Web(Path(folder)).loading, "web-lilith": WebLilith(Path(folder)).speed,
            "collection": collection.speed, "large": collection.memory,
            "teaching": teaching.speed, "marking": teaching.marking, "history": teaching.history,
            "lilith": Lilith(Path(folder)).speed, "modula": modula.speed, "density": modula.size,
            "alvis": Alvis(Path(folder)).speed, "emulators": Emulators(Path(folder)).speed}
        if "formats" in chosen:
            parts["formats"] = Formats(photos, Path(folder)).speed
        if set(chosen) & {"speed", "compile", "memory"}:
            pictures = Pictures(photos, Path(folder))
            parts |= {"speed": pictures.speed, "compile": pictures.compile, "memory": pictures.memory}
        met = [print_table(parts[name].__doc__ or "", parts[name]()) for name in chosen]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
