"""The manual's pages, and the code in them with the output that they show."""

import re
import shutil
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


class Step(NamedTuple):
    """A block of Python, or the arguments of one `$ cuppers` command."""

    is_python: bool
    code: str
    shown: str


def steps(page):
    """Python shows its output in a comment beside each `print`, or in a text block below."""
    found = []
    for language, body in re.findall(r"^```(\S*)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
        if language == "python":
            comments = re.findall(r"^ *print\(.*\)  # (.*\n)", body, re.M)
            found.append(Step(True, body, "".join(comments)))
        elif language == "text":
            found[-1] = found[-1]._replace(shown=found[-1].shown + body)
        elif language == "console":
            commands = re.findall(r"^\$ cuppers (.*)\n((?:[^$].*\n)*)", body, re.M)
            found += [Step(False, *command) for command in commands]
    return found


def furnish(folder):
    """With the files that the pages read."""
    shutil.copytree(ROOT / "examples", folder / "examples")
