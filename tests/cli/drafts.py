"""What the tests of resuming and of shards share: whole bags to compare, and journals to read and forge."""
import struct

from bags import collection, picture, write_tree
from support import vitrine

EPOCH = {"SOURCE_DATE_EPOCH": "1000000000"}


def make_source(folder):
    """Has something for every tag file, and a damaged picture, so that `pack` ends with 1."""
    files = {**collection(), "cut.png": picture("PNG")[:-30], "odd\n%\t-": b"odd"}
    files.update({f"notes/{number}.txt": b"%d" % number for number in range(10)})
    source = write_tree(folder / "source", files)
    (source / "empty").mkdir()
    (source / "link").symlink_to("a.png")
    return source


def pack(source, *options, name="bag", status=1, **more):
    return vitrine("pack", source, "-o", source.parent / name, *options, status=status, env=EPOCH, **more)


def snapshot(bag):
    """Every name with its contents and permissions, and in the payload its time."""
    return {str(path.relative_to(bag)): (path.is_file() and path.read_bytes(), path.stat().st_mode,
                                         path.is_relative_to(bag / "data") and path.stat().st_mtime_ns)
            for path in bag.rglob("*")}


def assert_as_unbroken(source, *options, status=1):
    pack(source, *options, name="unbroken", status=status)
    assert snapshot(source.parent / "bag") == snapshot(source.parent / "unbroken")
    assert not list(source.parent.glob(".vitrine-*"))


def fnv(data):
    value = 0xCBF29CE484222325
    for byte in data:
        value = (value ^ byte) * 0x100000001B3 % 2**64
    return value


def stamp(path):
    info = path.stat()
    return fnv(struct.pack("<7q", info.st_ino, info.st_size, info.st_mode, *divmod(info.st_mtime_ns, 10**9),
                           *divmod(info.st_ctime_ns, 10**9)))


def read_journal(path):
    return [line.split("\t")[1:] for line in path.read_text().splitlines()]


def write_journal(path, lines):
    texts = [("\t".join(fields) + "\n").encode() for fields in lines]
    path.write_bytes(b"".join(b"%016x\t%s" % (fnv(text), text) for text in texts))
