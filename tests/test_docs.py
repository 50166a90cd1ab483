"""The manual's code runs, its links lead somewhere, and its API page is whole."""

import re
import runpy
import shlex
import subprocess
import sys

import manual
import matplotlib
import matplotlib.pyplot as plt
import pytest
from manual import PAGES, ROOT, blocks

import cuppers


def commands(page):
    """The commands that need no file but the examples, each with the output that is shown."""
    found = []
    for block in blocks(page, "console"):
        for line, shown in re.findall(r"^\$ cuppers (.*)\n((?:[^$].*\n)*)", block, re.M):
            words = shlex.split(line, comments=True)
            found += [(words, shown)] * any(word.startswith("examples") for word in words)
    return found


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    manual.furnish(tmp_path)
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    yield
    plt.close("all")


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_a_pages_python_runs_and_prints_what_is_shown(page, scratch, capsys):
    manual.run(page)
    printed = capsys.readouterr().out
    for shown in blocks(page, "text"):
        assert shown in printed


@pytest.mark.parametrize("page", [p for p in PAGES if commands(p)], ids=lambda p: p.name)
def test_a_pages_commands_print_what_is_shown(page, scratch):
    for words, shown in commands(page):
        line = shlex.join([sys.executable, "-m", "cuppers"]) + " " + " ".join(words)
        done = subprocess.run(line, shell=True, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        assert shown in done.stderr + done.stdout


def test_the_example_of_a_loss_grows_a_torus(scratch):
    pytest.importorskip("torch")
    names = runpy.run_path("examples/grow_torus.py")
    assert not cuppers.persistence(names["start"]).cup()
    assert names["result"].cup()[0].length > 0.8


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    for page in PAGES:
        for name, anchor in re.findall(
            r"\]\((?!http)([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")
        ):
            target = page.parent / name if name else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (
                page.name,
                name,
                anchor,
            )
    assert all(f"docs/{page.name}" in PAGES[0].read_text("utf-8") for page in PAGES[1:])


def test_the_api_page_names_everything_public():
    text = (ROOT / "docs" / "api.md").read_text("utf-8")
    names = [*cuppers.__all__, *cuppers.analysis.__all__, *cuppers.plot.__all__]
    for kind in (
        cuppers.Persistence,
        cuppers.Barcode,
        cuppers.Bar,
        cuppers.Filtration,
        cuppers.Ring,
        cuppers.Element,
    ):
        names += [name for name in vars(kind) if not name.startswith("_")]
    assert [name for name in names if not re.search(rf"[`.]{name}[`(]", text)] == []
