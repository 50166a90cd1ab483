"""The manual's pages, and a way to run their code."""

import re
import shutil
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
_OUTSIDE = [
    ROOT.parent / "shared" / "data" / name
    for name in ("real/skull_low_resolution.obj", "images/EMD-3001.map")
]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def furnish(folder):
    """With the files that the pages read."""
    shutil.copytree(ROOT / "examples", folder / "examples")
    for path in _OUTSIDE:
        if path.exists():
            shutil.copy(path, folder)


def run(page):
    """In the current folder. Of a block whose file is absent, only the imports are run."""
    names = {"__name__": "__main__"}
    for block in blocks(page, "python"):
        if any(path.name in block and not path.exists() for path in _OUTSIDE):
            block = "\n".join(re.findall(r"^(?:import|from) .*", block, re.M))
        exec(compile(block, page.name, "exec"), names)
