"""vitrine web: the page comes out of the command. What the page does is tested in web/tests."""
import os

import pytest

from support import BUILD, vitrine

HAS_PAGE = "VITRINE_WEB:BOOL=ON" in (BUILD / "CMakeCache.txt").read_text()
needs_page = pytest.mark.skipif(not HAS_PAGE, reason="the workbench is not built")
NO_BROWSER = {"BROWSER": "", "DISPLAY": "", "WAYLAND_DISPLAY": ""}


def test_writes_the_page_or_says_how_to_build_it(tmp_path):
    page = tmp_path / "page.html"
    result = vitrine("web", "-o", page, status=0 if HAS_PAGE else 2)
    if HAS_PAGE:
        assert page.read_bytes() == (BUILD / "workbench.html").read_bytes()
    else:
        assert b"-DVITRINE_WEB=ON" in result.stderr and not page.exists()


@needs_page
def test_gives_the_browser_the_page_in_the_cache(tmp_path):
    browser, heard = tmp_path / "browser", tmp_path / "heard"
    os.mkfifo(heard)
    browser.write_text('#!/bin/sh\nprintf %s "$1" > "$HEARD"\n')
    browser.chmod(0o755)
    page = tmp_path / "my cache" / "workbench.html"
    result = vitrine("web", env={"BROWSER": str(browser), "HEARD": str(heard), "VITRINE_CACHE": "my cache"},
                     cwd=tmp_path)
    assert b"opening" in result.stderr
    assert heard.read_text() == str(page)
    assert page.read_bytes() == (BUILD / "workbench.html").read_bytes()


@needs_page
def test_without_a_browser_it_says_where_the_page_is(tmp_path):
    result = vitrine("web", env={**NO_BROWSER, "VITRINE_CACHE": str(tmp_path)})
    assert f"open {tmp_path}/workbench.html" in result.stderr.decode()


@needs_page
def test_a_missing_folder_is_named(tmp_path):
    assert b"nowhere" in vitrine("web", "-o", tmp_path / "nowhere" / "page.html", status=2).stderr
