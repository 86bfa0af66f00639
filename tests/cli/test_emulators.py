"""`run --engine uvc`: whatever a direct run gives, the machine's emulator on the UVC must give too."""
import math
import os
import pty
import random
import re
import shutil
import subprocess

import pytest

from support import ROOT, VITRINE, vitrine

EXAMPLES = ROOT / "examples"
TRAP = """MODULE Trap;
  FROM InOut IMPORT ReadCard, WriteCard;
  VAR table: ARRAY [1..3] OF CARDINAL; n: CARDINAL;
  PROCEDURE Put(i: CARDINAL); BEGIN table[i] := 1 END Put;
BEGIN ReadCard(n); WriteCard(n, 0); Put(n)
END Trap.
"""


def outcome(folder, arguments, stdin, files):
    """All that a run leaves, but for its times and its engine's name."""
    result = vitrine("run", *arguments, "--stats", stdin=stdin, status=None, cwd=folder, timeout=120)
    errors = re.sub(rb"(?m)^(engine|load|time): (uvc|\S+ s)\n", b"", result.stderr)
    written = [(folder / name).read_bytes() for name in files]
    for name in files:
        (folder / name).unlink()
    return result.returncode, result.stdout, errors, written


def both(folder, *arguments, stdin=b"", files=(), status=0):
    """Runs it both ways, and returns the output, the messages and the files that both gave."""
    direct = outcome(folder, arguments, stdin, files)
    assert direct[0] == status, direct[2]
    assert outcome(folder, ("--engine", "uvc", *arguments), stdin, files) == direct
    return direct[1:]


@pytest.mark.parametrize("name, stdin, status", [
    ("ramm/gcd.asm", b"84 36", 0), ("ramm/double.ram", "21".encode("utf-16"), 0), ("ramm/gcd.asm", b"84", 1),
    ("ramm/gcd.asm", "8\u00e94 1".encode(), 2), ("dvm/multiply.asm", b"6 7", 0), ("dvm/avm.asm", b"3 4", 0),
    ("alvis/buffer.alv", b"", 0), ("alvis/philosophers.alv", b"", 1), ("alvis/pipeline.alvis", b"", 0),
    ("alvis/totals.alv", b"1 2 3", 0)])
def test_a_small_machine_runs_traces_and_dumps_alike(tmp_path, name, stdin, status):
    _, errors, _ = both(tmp_path, EXAMPLES / name, "--trace", "--dump", stdin=stdin, status=status)
    assert b"steps: " in errors


@pytest.mark.parametrize("engine", ["fast", "native", "reference"])
def test_any_engine_runs_the_emulator(engine):
    result = vitrine("run", EXAMPLES / "ramm/double.ram", "--engine", "uvc", "--engine", engine, "--stats",
                     stdin=b"21")
    assert result.stdout == b"42\n" and b"engine: uvc\nsteps: 6\n" in result.stderr


def test_a_warning_shows_its_line_and_an_endless_loop_is_found(tmp_path):
    (tmp_path / "loop.ram").write_text("6603 \u5199\u771f\u200b\n7501\n0000\n????\n9900\n")
    assert b"loop.ram" in both(tmp_path, "loop.ram", status=3)[1]


@pytest.mark.parametrize("name, steps, stdin", [
    ("ramm/primes.asm", 200, b"30"), ("alvis/pipeline.alvis", 7, b""), ("dvm/multiply.asm", 300, b"6 7"),
    ("modula/Queens.mod", 87000, b"")])
def test_a_machine_saved_on_the_uvc_is_the_same_and_resumes_there(tmp_path, name, steps, stdin):
    _, _, [image] = both(tmp_path, EXAMPLES / name, "--max-steps", steps, "--save", "half.img", stdin=stdin,
                         files=["half.img"], status=3)
    (tmp_path / "saved.img").write_bytes(image)
    both(tmp_path, "saved.img", stdin=stdin)


def test_modula_finds_its_imports_and_reports_a_trap(tmp_path):
    assert both(tmp_path, EXAMPLES / "modula/Calculator.mod", stdin=b"1 2 + =\n")[0]
    (tmp_path / "Trap.mod").write_text(TRAP)
    assert b"Trap.mod:4" in both(tmp_path, "Trap.mod", stdin=b"7\n", status=1)[1]


def test_modula_uses_the_files_of_a_folder(tmp_path):
    (tmp_path / "Copy.mod").write_text("""MODULE Copy;
      FROM FileSystem IMPORT Close, File, Lookup, ReadChar, WriteChar;
      VAR f, g: File; c: CHAR;
    BEGIN Lookup(f, "in", FALSE); Lookup(g, "out", TRUE); ReadChar(f, c); WriteChar(g, CAP(c)); Close(g)
    END Copy.""")
    (tmp_path / "in").write_text("q")
    assert both(tmp_path, "Copy.mod", "--folder", ".", files=["out"])[2] == [b"Q"]


def test_medos_boots_compiles_and_leaves_the_same_screen_and_disk(tmp_path):
    (tmp_path / "disk").mkdir()
    shutil.copy(EXAMPLES / "modula/Hello.mod", tmp_path / "disk/Hello.mod")
    output, _, _ = both(tmp_path, "--machine", "lilith", "disk", "--type", r"modula Hello\nHello\n",
                        "--screenshot", "s.png", "--save-disk", "d.img", files=["s.png", "d.img"])
    assert vitrine("run", EXAMPLES / "modula/Hello.mod").stdout.strip() in output


@pytest.mark.parametrize("name", ["exp", "log", "sin", "cos", "pow"])
def test_real_functions_agree_to_the_last_bit(tmp_path, name):
    count = 2 if name == "pow" else 1
    (tmp_path / "f.alv").write_text(f"""native {name} :: {"Double -> " * count}Double;
        connect outside -> A.read; connect A.print -> outside;
        agent A {{ x :: Double = 0.0; loop {{ in read x; x = {name}{" x" * count}; out print x; }} }}""")
    chance = random.Random(1)
    numbers = [1.0, 2.0, math.pi, 1e-300, *(chance.uniform(0, 100) for _ in range(400))]
    if name not in ("exp", "pow"):
        numbers += [chance.random() * 10.0 ** power for power in range(308)]
    results = both(tmp_path, "f.alv", stdin=" ".join(map(repr, numbers)).encode())[0].split()
    expected = [getattr(math, name)(*[x] * count) for x in numbers]
    assert len(results) == len(expected)
    assert all(abs(float(got) - right) <= math.ulp(right) for got, right in zip(results, expected))


def test_a_key_admits_only_its_own_code(tmp_path):
    for name in "own", "other":
        vitrine("keygen", "-o", tmp_path / name)
    vitrine("sign", EXAMPLES / "alvis/buffer.alv", "--key", tmp_path / "own.key", "-o", tmp_path / "b.avm")
    both(tmp_path, "b.avm", "--key", "own.pub")
    both(tmp_path, "b.avm", "--key", "other.pub", status=2)


def test_a_model_restarts_on_an_update(tmp_path):
    old, new = EXAMPLES / "alvis/buffer.alv", EXAMPLES / "alvis/pipeline.alvis"
    assert b"accepted" in both(tmp_path, old, "--update", new)[1]


@pytest.mark.parametrize("arguments, prompt, keys, answer", [
    ([EXAMPLES / "ramm/double.ram"], b": ", b"21\n", b"42"),
    (["--machine", "lilith", "--headless"], b"\n*", b"?\r", b"modula")])
def test_a_person_at_a_terminal_is_answered(tmp_path, arguments, prompt, keys, answer):
    near, far = pty.openpty()
    with subprocess.Popen(["timeout", "60", VITRINE, "run", "--engine", "uvc", *arguments], stdin=far,
                          stdout=far, stderr=far, env={**os.environ, "HOME": str(tmp_path)}) as process:
        os.close(far)
        for wanted, reply in (prompt, keys), (answer, b""):
            shown = b""
            while wanted not in shown:
                shown += os.read(near, 4096)
            os.write(near, reply)
        process.terminate()
    os.close(near)


def test_the_memory_limit_is_the_emulators():
    result = vitrine("run", "--engine", "uvc", EXAMPLES / "modula/Hello.mod", "--max-memory", "1M", status=3)
    assert b"emulator" in result.stderr and b"memory" in result.stderr


@pytest.mark.parametrize("command", ["debug", "test"])
def test_other_commands_refuse_it_by_name(command):
    assert b"--engine uvc" in vitrine(command, EXAMPLES / "ramm", "--engine", "uvc", status=2).stderr
