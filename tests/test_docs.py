"""The manual's code runs, its links lead somewhere, and its API page is whole."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest

import cuppers

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def commands(page):
    """The commands that need no file but the examples."""
    lines = (line for block in blocks(page, "console") for line in block.splitlines())
    found = [shlex.split(line, comments=True)[2:] for line in lines if line.startswith("$ cuppers")]
    return [words for words in found if any(word.startswith("examples") for word in words)]


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    yield
    plt.close("all")


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_a_pages_python_runs(page, scratch):
    names = {"__name__": "__main__"}
    for block in blocks(page, "python"):
        exec(compile(block, page.name, "exec"), names)


@pytest.mark.parametrize("page", [p for p in PAGES if commands(p)], ids=lambda p: p.name)
def test_a_pages_commands_succeed(page, scratch):
    for words in commands(page):
        line = shlex.join([sys.executable, "-m", "cuppers"]) + " " + " ".join(words)
        done = subprocess.run(line, shell=True, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr


def test_links_lead_to_files_and_the_readme_lists_every_page():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http)([\w./-]+)(?:#[\w-]*)?\)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
    assert all(f"docs/{page.name}" in PAGES[0].read_text("utf-8") for page in PAGES[1:])


def test_ci_runs_the_readmes_test_command():
    (command,) = (
        line for b in blocks(PAGES[0], "sh") for line in b.splitlines() if "pytest" in line
    )
    assert command in (ROOT / ".ci" / "run").read_text().splitlines()


def test_the_api_page_names_everything_public():
    text = (ROOT / "docs" / "api.md").read_text("utf-8")
    names = [*cuppers.__all__, *cuppers.analysis.__all__, *cuppers.plot.__all__]
    for kind in (cuppers.Persistence, cuppers.Barcode, cuppers.Bar, cuppers.Filtration):
        names += [name for name in vars(kind) if not name.startswith("_")]
    assert [name for name in names if not re.search(rf"\b{name}\b", text)] == []
