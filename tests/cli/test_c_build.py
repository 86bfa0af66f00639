"""How `vitrine build` drives clang: options, names, encodings, and what it says when something is missing."""
import os
import shutil

import pytest

from support import vitrine

HELLO = '#include <stdio.h>\nint main(void) { puts("gr\u00fc\u00df"); }\n'


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())


def run(folder, *arguments, **options):
    return vitrine("run", "--engine", "fast", *arguments, cwd=folder, **options)


def module_of(folder, *arguments, **options):
    vitrine("build", "-o", "out.uvc", *arguments, cwd=folder, **options)
    return (folder / "out.uvc").read_bytes()


def refusal(folder, source, *arguments, **options):
    write(folder, {"x.c": source})
    result = vitrine("build", "x.c", "-o", "x.uvc", *arguments, cwd=folder, status=2, **options)
    assert not (folder / "x.uvc").exists()
    return result.stderr.decode()


def script(path, text):
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return str(path)


def test_several_files_with_folders_and_macros(tmp_path):
    write(tmp_path, {
        "main.c": '#include <stdio.h>\n#include <twice.h>\nint main(void) { printf(TEXT "%d", twice(ON)); }',
        "other/main.c": "int twice(int n) { return 2 * n; }",
        "@head ers/twice.h": "int twice(int n);"})
    result = run(tmp_path, "main.c", "other/main.c", "-I", "@head ers", "-DON", "-D", 'TEXT="a $b; "')
    assert result.stdout == b"a $b; 2"


def test_module_is_the_same_wherever_and_whatever_is_installed(tmp_path):
    files = {"x.c": '#include <stdio.h>\n#include "near.h"\n#include <far.h>\n'
                    'int main(void) { printf("%s %s %s", __FILE__, near, far); }',
             "near.h": "const char *near = __FILE__;", "include/far.h": "const char *far = __FILE__;"}
    first, second, scratch = tmp_path / "a", tmp_path / "some where/else", tmp_path / "scratch"
    write(first, files)
    write(second, files)
    scratch.mkdir()
    script(tmp_path / "wasm-opt", "exit 1")
    environment = {"PATH": f"{tmp_path}:{os.environ['PATH']}", "TMPDIR": str(scratch)}
    assert module_of(first, "x.c", "-Iinclude") == module_of(
        tmp_path, second / "x.c", "-I", second / "include", env=environment)
    assert run(first, "out.uvc").stdout == b"x.c near.h far.h"
    assert not list(scratch.iterdir())


@pytest.mark.parametrize("name", ["-o.c", "@x.c", 'a "b\\ \u00e9,=.c'])
def test_odd_names_stay_names(tmp_path, name):
    write(tmp_path, {name: '#include "hello.h"\n', "hello.h": HELLO, "x.c": "--no-such-option"})
    assert run(tmp_path, "--", name).stdout.decode() == "gr\u00fc\u00df\n"


def test_encodings_give_the_same_module(tmp_path):
    text = '#include "hello.h"\nconst char *file = __FILE__;\n' + HELLO.replace("puts(", "puts(file), puts(")
    modules = set()
    for encoding, line_end in ("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n"):
        write(tmp_path, {"src/x.c": text.replace("\n", line_end).encode(encoding), "src/hello.h": ""})
        modules.add(module_of(tmp_path, "src/x.c"))
    assert len(modules) == 1


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_mistake_is_shown_in_its_place(tmp_path, encoding):
    message = refusal(tmp_path, "int main(void) {\n    return nowhere;\n}\n".encode(encoding))
    assert "x.c:2:12: error: use of undeclared identifier 'nowhere'\n" in message and "^" in message


def test_header_in_utf16_is_named(tmp_path):
    write(tmp_path, {"wide.h": HELLO.encode("utf-16")})
    message = refusal(tmp_path, '#include "wide.h"\n')
    assert "UTF-16" in message and "wide.h" in message


def test_warnings_are_shown(tmp_path):
    write(tmp_path, {"x.c": "#warning look\nint main(void) { return 5; }"})
    assert b"x.c:1:2: warning: look" in run(tmp_path, "x.c", status=5).stderr


@pytest.mark.parametrize("source, causes", [
    ("int f(void), g(void); int main(void) { return f() + g(); }",
     ["x.c: undefined symbol: g", "'f' is used but never defined"]),
    ("int f(void) { return 1; }", ["'main' is used but never defined"]),
    ("void main(void) {}", ["needs int main(void) or"]),
    ("int main(int c, char **v, char **e) { return c; }", ["needs int main(void) or"]),
    ('#include <stdio.h>\nint main(void) { return !fopen("x", "r"); }', ["path_open (as for fopen"]),
    ("#include <time.h>\nint main(void) { return time(0); }", ["clock_time_get"]),
    ("#include <time.h>\nint main(void) { return clock(); }", ["clock"]),
    ("#include <unistd.h>\nint main(void) { int x; return getentropy(&x, 4); }", ["random_get"]),
    ('__attribute__((import_module("host"), import_name("draw"))) int draw(void);\n'
     "int main(void) { return draw(); }", ["cannot serve the import host.draw"]),
    ("#include <gnu-versions.h>\nint main(void) {}", ["'gnu-versions.h' file not found"]),
])
def test_what_is_missing_is_named(tmp_path, source, causes):
    message = refusal(tmp_path, source)
    assert all(cause in message for cause in causes), message


@pytest.mark.parametrize("include, options", [
    ("<stb/stb_image.h>", []), ('"stb_image.h"', ["-I/usr/include/stb"]),
    ("<stb/stb_image.h>", ["-I", "/usr/include/"])])
def test_stb_comes_without_the_hosts_c_library(tmp_path, include, options):
    write(tmp_path, {"x.c": f"#include {include}\n#include <limits.h>\n#include <math.h>\n"
                            "#ifdef __GLIBC__\n#error glibc\n#endif\nint main(void) { return STBI_rgb; }"})
    run(tmp_path, "x.c", *options, status=3)


@pytest.mark.parametrize("question, part", [
    ("-print-file-name=libc.a", "WASI's C library"), ("-print-libgcc-file-name", "runtime library"),
    ("-print-prog-name=wasm-ld", "wasm-ld")])
def test_missing_part_of_the_toolchain(tmp_path, question, part):
    clang = script(tmp_path / "clang", f'case "$*" in *{question}) echo absent;; *-Wl,*) exit 1;;'
                                       f' *) exec {shutil.which("clang")} "$@";; esac')
    message = refusal(tmp_path, HELLO, env={"VITRINE_CLANG": clang})
    assert part in message and "clang, lld, wasi-libc and libclang-rt-dev-wasm32" in message


def test_missing_clang(tmp_path):
    bare = {"PATH": str(tmp_path), "VITRINE_CLANG": ""}
    assert "install the packages clang" in refusal(tmp_path, HELLO, env=bare)
    assert "VITRINE_CLANG=nowhere" in refusal(tmp_path, HELLO, env={"VITRINE_CLANG": "nowhere"})


def test_bad_options(tmp_path):
    assert "-D '@x'" in refusal(tmp_path, HELLO, "-D@x")
    assert "limit of 1 GiB" in refusal(tmp_path, HELLO, "--stack-size", "2G")


@pytest.mark.parametrize("statement", [
    'printf("%-4.1Lf", 12.5L)', 'wprintf(L"%Lg", 12.5L)', 'printf("%g", (double)strtold(text, 0))',
    'format[1] = 76, printf(format, (long double)atoi(text) + 0.5L)'])
def test_long_double_is_linked_where_it_is_used(tmp_path, statement):
    write(tmp_path, {"x.c": "#include <stdio.h>\n#include <stdlib.h>\n#include <wchar.h>\n"
                            f'char text[] = "12.5", format[] = "%?g"; int main(void) {{ {statement}; }}'})
    assert run(tmp_path, "x.c").stdout == b"12.5"


def test_signal_within_the_program(tmp_path):
    write(tmp_path, {"x.c": "#include <signal.h>\n#include <stdlib.h>\n"
                            "int main(void) { signal(SIGTERM, exit); raise(SIGTERM); }"})
    run(tmp_path, "x.c", status=15)


def test_stack_size(tmp_path):
    write(tmp_path, {"x.c": "int main(void) { volatile char a[9 << 20]; a[0] = 6; return a[0] + a[a[0]]; }"})
    assert run(tmp_path, "x.c", status=1).stderr.startswith(b"trap: out-of-bounds")
    run(tmp_path, "x.c", "--stack-size", "9500001", status=6)


def test_channel_without_a_c_library(tmp_path):
    write(tmp_path, {"x.c": """#include <uvc.h>
        int main(void) {
            char text[40];
            uvc_send_number(UVC_SIZE, 0, 0);
            size_t size = (size_t)uvc_receive_number();
            uvc_send_number(7, size, 12);
            uvc_send_number(UVC_READ, 99, 32);
            __builtin_memset(text, '.', size + 14);
            uvc_send_number(8, uvc_receive(text, 19), 64);
            __builtin_memmove(text + 3, text, size - 7);
            __builtin_memcpy(text + 27, text + 2, size - 17);
            uvc_send(UVC_STDOUT, text, sizeof text);
            return __builtin_memcmp(text + 2, text + 27, size - 16) > 0 ? 21 : 22;
        }"""})
    result = run(tmp_path, "x.c", "--freestanding", stdin=b"abcdefghijklmnopqrstuvwxyz", status=21)
    assert result.stdout == b"7\t26\n8\t19\nabcabcdefghijklmnopqrs.....cabcdefgh...."
    assert "needs int main(void)\n" in refusal(tmp_path, "int main(int c, char **v) {}", "--freestanding")
    assert "'puts' is used but never" in refusal(
        tmp_path, 'int puts(const char *); int main(void) { return puts(""); }', "--freestanding")
