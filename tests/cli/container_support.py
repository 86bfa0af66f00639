"""What the tests of gzip, tar and ZIP share: small writers, and ways to look at a view and a folder."""
import io
import os
import random
import shutil
import struct
import subprocess
import tarfile
import xml.etree.ElementTree as ElementTree
import zlib

import pytest

from bags import packed_rows
from support import vitrine

TIME = 1_000_000_000
DOS_TIME = (2001 - 1980) << 25 | 9 << 21 | 9 << 16 | 1 << 11 | 46 << 5 | 40 // 2  # the same, read as UTC


def needs(tool):
    return pytest.mark.skipif(not shutil.which(tool), reason=f"{tool} is not installed")


def run_tool(folder, *command, **options):
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, **options).stdout


def prose(size, seed=0):
    """Bytes that compress, with matches near and far."""
    chance = random.Random(seed)
    words = [chance.randbytes(chance.randrange(1, 30)) for _ in range(2000)]
    return b"".join(chance.choices(words, k=size))[:size]


def deflate(contents, level=6):
    packer = zlib.compressobj(level, wbits=-15)
    return packer.compress(contents) + packer.flush()


def field(identifier, body):
    return struct.pack("<HH", identifier, len(body)) + body


def zip_member(name, contents=b"", *, method=0, packed=None, flags=0, system=0, attributes=0, extra=b"",
               local_extra=None, local_name=None, comment=b"", crc=None, size=None, time=DOS_TIME):
    """The local record, and a function that makes the central one from its offset."""
    packed = (deflate(contents) if method == 8 else contents) if packed is None else packed
    local_extra = extra if local_extra is None else local_extra
    local_name = local_name or name
    shared = struct.pack("<3H4I", 20, flags, method, time, zlib.crc32(contents) if crc is None else crc,
                         len(packed), len(contents) if size is None else size)
    local = b"PK\3\4" + shared + struct.pack("<HH", len(local_name), len(local_extra))
    return (local + local_name + local_extra + packed,
            lambda offset: b"PK\1\2" + bytes([20, system]) + shared
            + struct.pack("<5H2I", len(name), len(extra), len(comment), 0, 0, attributes, offset)
            + name + extra + comment)


def zip_of(*members, comment=b"", arrange=list, disk=0):
    body, directory = b"", []
    for local, central in members:
        directory.append(central(len(body)))
        body += local
    directory = arrange(directory)
    end = struct.pack("<4H2IH", disk, disk, len(directory), len(directory), sum(map(len, directory)),
                      len(body), len(comment))
    return body + b"".join(directory) + b"PK\5\6" + end + comment


def tar_member(name, contents=b"", kind=tarfile.REGTYPE, **properties):
    info = tarfile.TarInfo(name)
    info.type, info.size, info.mtime, info.mode = kind, len(contents), TIME, 0o755
    for key, value in properties.items():
        setattr(info, key, value)
    return info, contents


def link(name, target, kind=tarfile.SYMTYPE):
    return tar_member(name, kind=kind, linkname=target)


def tar_of(*members, format=tarfile.PAX_FORMAT, **options):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w", format=format, **options) as archive:
        for info, contents in members:
            archive.addfile(info, io.BytesIO(contents))
    return file.getvalue()


def snapshot(root):
    """A file's bytes, a link's target as text and a folder as None, by path."""
    found = {}
    for folder, folders, files in os.walk(root):
        for path in (os.path.join(folder, name) for name in folders + files):
            if os.path.islink(path) or os.path.isdir(path):
                found[os.path.relpath(path, root)] = os.readlink(path) if os.path.islink(path) else None
            else:
                with open(path, "rb") as file:
                    found[os.path.relpath(path, root)] = file.read()
    return found


def unpack(folder, contents, *options, name="file", status=0, env=None):
    """Renders the container as folder/out. Returns its snapshot and the remarks."""
    shutil.rmtree(folder / "out", ignore_errors=True)
    (folder / name).write_bytes(contents)
    result = vitrine("view", folder / name, "-o", folder / "out", *options, status=status, env=env)
    assert (folder / "out").exists() == (result.returncode == 0)
    return snapshot(folder / "out"), result.stderr.decode()


def tagged(folder, contents):
    """The container's own tags and then each member's, as texts by name."""
    (folder / "file").write_bytes(contents)
    vitrine("view", folder / "file", "-o", folder / "view.xml")
    root = ElementTree.parse(folder / "view.xml").getroot()
    return [{tag.findtext("Name", tag.tag): tag.findtext("Contents", tag.text) for tag in element
             if tag.tag != "Entry"} for element in [root, *root.findall("Entry")]]


def assert_exact(folder, *files):
    rows = packed_rows(folder, {str(number): contents for number, contents in enumerate(files)})
    assert [row["result"] for row in rows.values()] == ["exact"] * len(files), rows


def sample_tree(root):
    """A folder for the usual tools to archive."""
    (root / "a/empty").mkdir(parents=True)
    (root / "a/prose").write_bytes(prose(300_000))
    (root / "a/café 写真").write_bytes(random.Random(1).randbytes(70_000))
    (root / "a/nothing").write_bytes(b"")
    (root / "a/link").symlink_to("prose")
    for path in root.rglob("*"):
        os.utime(path, (TIME, TIME), follow_symlinks=False)
    return root
