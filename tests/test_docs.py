"""The manual's code runs and prints what is shown, and its links lead somewhere."""

import re
import shlex
import subprocess
import sys

import manual
import matplotlib
import matplotlib.pyplot as plt
import pytest
from manual import PAGES, ROOT, steps

import cuppers


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    manual.furnish(tmp_path)
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    yield
    plt.close("all")


@pytest.mark.parametrize("page", [page for page in PAGES if steps(page)], ids=lambda p: p.name)
def test_a_pages_code_prints_what_is_shown(page, scratch, capsys):
    names = {"__name__": "__main__"}
    for step in steps(page):
        if step.is_python:
            exec(compile(step.code, page.name, "exec"), names)
            assert capsys.readouterr().out == step.shown
        else:
            line = f"{shlex.quote(sys.executable)} -m cuppers {step.code}"
            done = subprocess.run(line, shell=True, capture_output=True, text=True)
            assert done.returncode == 0, done.stderr
            assert step.shown in done.stderr + done.stdout


def links(page):
    return re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    broken = []
    for page in PAGES:
        for name, anchor in links(page):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, name, anchor))
    assert broken == []


def test_every_picture_is_shown():
    shown = {(page.parent / name).resolve() for page in PAGES for name, _ in links(page)}
    assert set((ROOT / "docs" / "images").glob("*.png")) - shown == set()


def test_the_readme_lists_every_page_but_those_that_only_the_site_fills():
    listed = {ROOT / name for name, _ in links(PAGES[0])}
    unlisted = {page.stem for page in PAGES[1:] if page not in listed}
    assert unlisted == {"index", "reference", "changelog"}


def test_the_code_names_only_pages_that_exist():
    sources = [path for path in (ROOT / "src").rglob("*") if path.suffix in (".py", ".cpp", ".hpp")]
    named = {name for path in sources for name in re.findall(r"\w+\.md\b", path.read_text("utf-8"))}
    assert named - {page.name for page in PAGES} == set()


def test_the_reference_lists_every_public_name():
    text = (ROOT / "docs" / "reference.md").read_text("utf-8")
    listed = {
        (module, name)
        for module, body in re.findall(r"currentmodule:: (\S+)\n(.*?)```", text, re.S)
        for name in re.findall(r"^   (\w+)$", body, re.M)
    }
    parts = [cuppers.analysis, cuppers.plot, cuppers.reference, cuppers.sklearn, cuppers.spaces]
    assert listed == {
        (module.__name__, name)
        for module in (cuppers, *parts)
        for name in module.__all__
        if callable(getattr(module, name)) and not name.startswith("_")
    }
