"""Makes PNG and JPEG files for the tests, and reads what `vitrine view` writes."""
import random
import struct
import subprocess
import xml.etree.ElementTree as ElementTree
import zlib

from support import vitrine

SIGNATURE = b"\x89PNG\r\n\x1a\n"
SAMPLES = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}  # by PNG's colour type
ADAM7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)]


def chunk(kind, data=b""):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def chunks_of(png):
    at, found = len(SIGNATURE), []
    while at < len(png):
        size, kind = struct.unpack_from(">I4s", png, at)
        assert png[at:at + 12 + size] == chunk(kind, png[at + 8:at + 8 + size])
        found.append((kind, png[at + 8:at + 8 + size]))
        at += 12 + size
    return found


def header(width, height, depth=8, colour_type=0, interlace=0):
    fields = struct.pack(">IIBBBBB", width, height, depth, colour_type, 0, 0, interlace)
    return SIGNATURE + chunk(b"IHDR", fields)


def prediction(kind, left, above, corner):
    if kind == 4:
        return min((left, above, corner), key=lambda value: abs(left + above - corner - value))
    return (0, left, above, (left + above) // 2)[kind]


def filtered_lines(rows, depth, generator):
    """Packs rows of pixels, each a tuple of samples, and gives each line a random filter."""
    out, above = bytearray(), None
    for row in filter(None, rows):
        bits = "".join(format(sample, f"0{depth}b") for pixel in row for sample in pixel)
        line = [int(bits[at:at + 8].ljust(8, "0"), 2) for at in range(0, len(bits), 8)]
        step, kind = max(1, len(row[0]) * depth // 8), generator.randrange(5)
        line, above = [0] * step + line, above or [0] * (step + len(line))
        out.append(kind)
        out += bytes((line[i] - prediction(kind, line[i - step], above[i], above[i - step])) % 256
                     for i in range(step, len(line)))
        above = line
    return bytes(out)


def encode_png(rows, depth, colour_type, interlace=0, before=b"", after=b"", seed=0):
    """The filters, the kind of compression and the size of the IDAT chunks vary with the seed."""
    generator = random.Random(seed)
    data = b"".join(filtered_lines([row[left::across] for row in rows[top::down]], depth, generator)
                    for left, top, across, down in (ADAM7 if interlace else [(0, 0, 1, 1)]))
    packer = zlib.compressobj(generator.choice([0, 1, 6, 9]), strategy=generator.randrange(5))
    data = packer.compress(data) + packer.flush()
    size = generator.choice([1, 7, 100, 1 << 20])
    pixels = b"".join(chunk(b"IDAT", data[at:at + size]) for at in range(0, len(data), size))
    start = header(len(rows[0]), len(rows), depth, colour_type, interlace)
    return start + before + pixels + after + chunk(b"IEND")


def small_png(before=b"", after=b""):
    return encode_png([[(1, 2, 3), (4, 5, 6)], [(7, 8, 9), (10, 11, 12)]], 8, 2, before=before, after=after)


def decode_png(png):
    """An independent decoder: the header's fields, and rows of pixels as tuples of samples."""
    chunks = chunks_of(png)
    width, height, depth, colour_type, _, _, interlace = struct.unpack(">IIBBBBB", chunks[0][1])
    data = zlib.decompress(b"".join(data for kind, data in chunks if kind == b"IDAT"))
    count, at = SAMPLES[colour_type], 0
    step, rows = max(1, count * depth // 8), [[None] * width for _ in range(height)]
    for left, top, across, down in ADAM7 if interlace else [(0, 0, 1, 1)]:
        columns = range(left, width, across)
        size = (len(columns) * count * depth + 7) // 8
        above = [0] * (step + size)
        for y in range(top, height if columns else 0, down):
            line = [0] * step
            for i, byte in enumerate(data[at + 1:at + 1 + size]):
                line.append((byte + prediction(data[at], line[i], above[i + step], above[i])) % 256)
            at, above = at + 1 + size, line
            bits = "".join(format(byte, "08b") for byte in line[step:])
            samples = [int(bits[i:i + depth], 2) for i in range(0, len(bits), depth)]
            for i, x in enumerate(columns):
                rows[y][x] = tuple(samples[i * count:(i + 1) * count])
    return (width, height, depth, colour_type), rows


def flatten(rows, depth):
    return b"".join(sample.to_bytes(2 if depth > 8 else 1, "big")
                    for row in rows for pixel in row for sample in pixel)


def scene(width, height, seed=0):
    """RGB bytes with gradients, hard edges and noise, so that every coefficient and both clamps are used."""
    generator = random.Random(seed)
    return bytes(generator.randrange(256) if (x // 11 + y // 7) % 3 == 0
                 else 255 * ((x // 3 + y // 5 + c) % 2) if (x // 11 + y // 7) % 3 == 1
                 else (x * (c + 2) + y * (5 - c)) % 256
                 for y in range(height) for x in range(width) for c in range(3))


def cjpeg(width, height, *options, seed=0):
    picture = b"P6 %d %d 255\n" % (width, height) + scene(width, height, seed)
    command = ["cjpeg", *map(str, options)]
    return subprocess.run(command, input=picture, capture_output=True, check=True).stdout


def djpeg(jpeg):
    """The exit status, which is 2 after a warning, and the samples."""
    result = subprocess.run(["djpeg", "-dct", "int"], input=jpeg, capture_output=True)
    return result.returncode, result.stdout.split(b"\n", 3)[-1]


def is_beyond_libjpeg(path):
    """Whether libjpeg-turbo 2.1 cannot read this file of the corpus."""
    return any(part in f"{path.parent.name}/{path.name}" for part in ("lossless", "x12_", "_dnl"))


def segment(marker, data):
    return bytes([0xFF, marker]) + struct.pack(">H", len(data) + 2) + data


def segments_of(jpeg):
    """The segments between SOI and the first scan as (marker, data), and the rest of the file."""
    at, found = 2, []
    while jpeg[at + 1] != 0xDA:
        end = at + 2 + struct.unpack_from(">H", jpeg, at + 2)[0]
        found.append((jpeg[at + 1], jpeg[at + 4:end]))
        at = end
    return found, jpeg[at:]


def edit_jpeg(jpeg, without=(), first=b"", last=b""):
    """Drops the segments with those markers, and adds bytes after SOI and before EOI."""
    segments, rest = segments_of(jpeg)
    kept = b"".join(segment(marker, data) for marker, data in segments if marker not in without)
    return jpeg[:2] + first + kept + rest[:-2] + last + rest[-2:]


def view(folder, content, ending, *options, status=0, name="input"):
    """Views the bytes. Returns the output, which must exist only after success, and standard error."""
    source, target = folder / name, folder / f"output{ending}"
    source.write_bytes(content)
    target.unlink(missing_ok=True)
    result = vitrine("view", source, "-o", target, *options, status=status)
    assert target.exists() == (result.returncode == 0) and not result.stdout
    assert not list(folder.glob(".vitrine*"))
    return target.read_bytes() if target.exists() else None, result.stderr.decode()


def view_pam(folder, content, *options):
    """The fields of the header, and the samples."""
    head, samples = view(folder, content, ".pam", *options)[0].split(b"ENDHDR\n", 1)
    return dict(line.split(" ") for line in head.decode().splitlines()[1:]), samples


def view_xml(folder, content, *options):
    """The element of the first picture."""
    return ElementTree.fromstring(view(folder, content, ".xml", *options)[0]).find("Picture")


def rows_in(picture):
    return b"".join(bytes.fromhex(row.text) for row in picture.findall("Row"))


def check_by_packing(folder, files):
    """Packs the files, by name, and requires that each was found equal to what its library reads."""
    (folder / "files").mkdir()
    for name, content in files.items():
        (folder / "files" / name).write_bytes(content)
    vitrine("pack", folder / "files", "-o", folder / "bag")
    table = (folder / "bag/uvc/views.tsv").read_text().splitlines()
    assert sum("libpng " in line or "libjpeg-turbo " in line for line in table) == len(files), table
