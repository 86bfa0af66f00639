"""What the tests of pack, verify and restore share: pictures, their own bag reader, and tampering."""
import ctypes
import hashlib
import io
import json
import os
import random
import re
import resource
import signal
import struct
import subprocess
import time
from urllib.parse import unquote

from PIL import Image

from support import BUILD, VITRINE, vitrine

ODD_NAMES = ["100%", "%0A", "%25", "line\nfeed", "return\r", "tab\there", " spaces ", "back\\slash", "-", "*",
             '"quoted"', "\x1b[2J", "caf\u00e9", "cafe\u0301", "\u5199\u771f", "\u2028\u0085", "CASE", "case"]
LOOP = "LOADC 1001 1 AGAIN\nlabel: AGAIN\nBR 1001 1\n"


def picture(kind, seed=0, size=(12, 8), mode="RGB", **options):
    """The bytes of a PNG or JPEG file of noise."""
    noise = random.Random(seed).randbytes(size[0] * size[1] * len(mode))
    file = io.BytesIO()
    Image.frombytes(mode, size, noise).save(file, kind, **options)
    return file.getvalue()


def pixels(contents):
    image = Image.open(io.BytesIO(contents))
    return image.size, image.convert("RGBA").tobytes()


def collection():
    return {"a.png": picture("PNG", 1, mode="RGBA"), "b.png": picture("PNG", 2),
            "trip/c.jpg": picture("JPEG", 3), "trip/notes.txt": b"It rained.\n"}


def write_tree(root, files):
    root.mkdir()
    for name, contents in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(contents)
    return root


def read_tree(root):
    return {str(path.relative_to(root)): path.read_bytes() for path in root.rglob("*") if path.is_file()}


def make_bag(folder, files=None, status=0):
    source = write_tree(folder / "source", collection() if files is None else files)
    vitrine("pack", source, "-o", folder / "bag", status=status)
    return folder / "bag"


def report(*arguments, status=0, **options):
    result = json.loads(vitrine(*arguments, "--json", status=status, **options).stdout)
    assert result["status"] == status
    return result


def problems(*arguments, status=1, **options):
    findings = report(*arguments, status=status, **options)["findings"]
    return [(finding["path"], finding["kind"]) for finding in findings if finding["problem"]]


def read_table(path):
    """The rows by their paths."""
    header, *rows = [["" if field == "-" else unquote(field) for field in line.split("\t")]
                     for line in path.read_bytes().decode().splitlines()]
    assert all(len(row) == len(header) for row in rows)
    return {row[0]: dict(zip(header, row)) for row in rows}


def views(bag):
    return read_table(bag / "uvc/views.tsv")


def rows_of(bag):
    """The rows of views.tsv by the files' paths in the source."""
    return {path.removeprefix("data/"): row for path, row in views(bag).items()}


def packed_rows(folder, files, status=0):
    return rows_of(make_bag(folder, files, status))


def results_of(bag):
    return {path: row["result"] for path, row in rows_of(bag).items()}


def manifest_text(files, algorithm="sha256"):
    return "".join(hashlib.new(algorithm, files[name]).hexdigest() + "  "
                   + re.sub("[%\r\n]", lambda match: f"%{ord(match[0]):02X}", name) + "\n"
                   for name in sorted(files, key=str.encode)).encode()


def split_bag(bag):
    files = read_tree(bag)
    payload = {name: files.pop(name) for name in list(files) if name.startswith("data/")}
    files.pop("tagmanifest-sha256.txt", None)
    return payload, files


def oxum(payload):
    return f"Payload-Oxum: {sum(map(len, payload.values()))}.{len(payload)}\n".encode()


def assert_valid(bag):
    """Checks by RFC 8493, without the command, that this is a valid bag."""
    payload, tags = split_bag(bag)
    assert tags["bagit.txt"] == b"BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n"
    assert oxum(payload) in tags["bag-info.txt"]
    assert tags["manifest-sha256.txt"] == manifest_text(payload)
    assert (bag / "tagmanifest-sha256.txt").read_bytes() == manifest_text(tags)
    assert list(views(bag)) == sorted(payload, key=str.encode)


def edit(path, pattern, replacement):
    contents, count = re.subn(pattern, replacement, path.read_bytes())
    assert count
    path.write_bytes(contents)


def reseal(bag):
    """Makes the manifests and the Payload-Oxum fit the files, as another BagIt tool would."""
    payload, _ = split_bag(bag)
    (bag / "manifest-sha256.txt").write_bytes(manifest_text(payload))
    edit(bag / "bag-info.txt", rb"Payload-Oxum: .*\n", oxum(payload))
    (bag / "tagmanifest-sha256.txt").write_bytes(manifest_text(split_bag(bag)[1]))


def swap_decoder(bag, instructions):
    """Puts a module with these instructions in the place of the PNG decoder, and reseals the bag."""
    source = bag.parent / "decoder.asm"
    source.write_text("Main\n1000\n" + instructions)
    vitrine("build", source, "-o", bag / "uvc/decoders/png.uvc")
    reseal(bag)


def grey_dot(shade):
    """The messages of the view of one grey pixel."""
    numbers = [(2, 1), (3, 1), (4, 1), (5, 8), (6, 0)]
    header = [(tag, struct.pack(">I", value)) for tag, value in numbers]
    return [(1, b"picture 1"), *header, (7, bytes([shade]))]


def sending(messages):
    return "".join(f"LOADC 1001 1 32 {tag}\nLOADC 1001 2 32 {8 * len(body)}\n"
                   f"LOADC 1001 4 {8 * len(body)} 0x{body.hex()}\nSTORE 1001 4 1001 3 1001 2\n"
                   "OUT 1001 1 1001 2 1001 3\n" for tag, body in messages) + "STOP\n"


def view_digest(messages):
    framed = [struct.pack(">II", tag, 8 * len(body)) + body for tag, body in messages]
    return hashlib.sha256(b"".join(framed)).hexdigest()


def limit(kind, value):
    """A preexec_fn that sets a resource limit."""
    return lambda: resource.setrlimit(kind, (value, value))


def obey_permissions():
    """A preexec_fn that takes from root the right to read and write every file."""
    drop_from_bounding_set, dac_override, dac_read_search = 24, 1, 2
    for capability in (dac_override, dac_read_search):
        ctypes.CDLL(None).prctl(drop_from_bounding_set, capability, 0, 0, 0)


def interrupt(arguments, number, folder, begun):
    """Sends the signal once a file of the draft matches the pattern; returns standard error."""
    def prepare():
        if number != signal.SIGKILL:
            signal.signal(number, signal.SIG_DFL)
        limit(resource.RLIMIT_FSIZE, 4 << 30)()

    environment = {**os.environ, "VITRINE_CACHE": str(BUILD / "test-cache")}
    with subprocess.Popen([VITRINE, *map(str, arguments)], stderr=subprocess.PIPE, env=environment,
                          preexec_fn=prepare) as process:
        try:
            while process.poll() is None and not list(folder.glob(".vitrine-*/" + begun)):
                time.sleep(0.005)
            process.send_signal(number)
            assert process.wait(timeout=120) == -number
            return process.stderr.read()
        finally:
            process.kill()
