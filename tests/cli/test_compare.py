"""`cuppers compare`. The squares have sides 10 and 12, so every distance can be worked out."""

import json
import math
from pathlib import Path

import pytest
from click.testing import CliRunner

import cuppers
from cuppers.cli import main


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, side in (("small", 10), ("large", 12)):
        corners = [[0, 0], [side, 0], [side, side], [0, side]]
        Path(f"{name}.csv").write_text("".join(f"{x},{y}\n" for x, y in corners))
        cuppers.persistence(corners).save(f"{name}.json")


def compare(line, input=None):
    return CliRunner().invoke(main, ["compare", *line.split()], input, catch_exceptions=False)


def answer(line, input=None):
    return json.loads(compare(f"{line} --json", input).stdout)


def test_it_gives_each_modules_distance_and_half_the_largest_as_the_bound():
    # Both loops are best sent to the diagonal, and the larger lasts from 12 to 12√2.
    loop = pytest.approx(6 * (math.sqrt(2) - 1))
    found = answer("small.csv large.csv")
    assert found["distances"] == [
        {"module": "ordinary", "degree": 0, "bottleneck": 2},
        {"module": "ordinary", "degree": 1, "bottleneck": loop},
        {"module": "cup", "k": 2, "degree": 2, "bottleneck": 0},
        {"module": "partition", "parts": [1, 1], "degree": 2, "bottleneck": 0},
    ]
    half = found["distances"][1]["bottleneck"] / 2
    assert found["bound"] == {"distance": "gromov-hausdorff", "value": half, "assumes": None}
    assert found["clipped_at"] is found["no_bound_because"] is None


def test_the_printed_bound_is_rounded_down():
    result = compare("small.csv large.json")
    assert result.stdout.endswith("The Gromov-Hausdorff distance is at least 1.242.\n")  # 1.2426…
    assert "large.json: a saved result" in result.stderr


def test_cech_bounds_the_hausdorff_distance():
    bound = answer("small.csv large.csv --filtration cech")["bound"]
    assert (bound["distance"], bound["value"]) == ("hausdorff", pytest.approx(3 * math.sqrt(2) - 3))


def test_saved_results_and_standard_input_count_as_their_data():
    expected = answer("small.csv large.csv")["distances"]
    saved = json.dumps(json.loads(Path("small.json").read_text()), sort_keys=True, indent=2)
    Path("shell.txt").write_text(saved, encoding="utf-16")
    assert answer("shell.txt large.json")["distances"] == expected
    assert answer("- large.csv", saved)["distances"] == expected
    assert answer("- large.json", Path("small.csv").read_text())["distances"] == expected


def test_bars_are_cut_off_at_the_lower_threshold():
    line = "small.json large.csv --threshold 11"
    found = answer(line)
    assert found["clipped_at"] == 11
    assert [each["bottleneck"] for each in found["distances"][:2]] == [1, 0.5]
    assert "cut off at 11" in compare(line).stdout


@pytest.mark.parametrize(
    ("flags", "reason"),
    [("--coeff 3", "fields"), ("--filtration cech", "kinds"), ("--relative", "relative")],
)
def test_it_says_why_there_is_no_bound(flags, reason):
    found = answer(f"small.json large.csv {flags}")
    assert found["bound"] is None
    assert reason in found["no_bound_because"]
    assert found["no_bound_because"] in compare(f"small.json large.csv {flags}").stdout


def test_an_infinite_distance_is_null():
    Path("disk.json").write_text("[[0, 1, 2]]")
    Path("rim.json").write_text("[[0, 1], [1, 2], [0, 2]]")
    found = answer("disk.json rim.json --format facets")
    assert [each["bottleneck"] for each in found["distances"][:3]] == [0, None, 0]
    assert found["bound"] is None


def test_steenrod_modules_are_compared_when_asked_for():
    assert answer("small.csv large.csv --steenrod")["distances"][-1]["module"] == "steenrod"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("small.csv", "2 values"),
        ("small.csv absent.csv", "absent.csv: cannot read it"),
        ("- -", "only once"),
        ("small.json large.json --threshold 1", "--threshold does not apply"),
        ("small.csv large.json --steenrod", "large.json: a result loaded"),
        ("small.csv large.csv --steenrod --coeff 3", "Z/2"),
        ("small.csv cut.json", "cut.json: the saved result is damaged"),
    ],
)
def test_bad_input_is_one_message_and_status_2(line, message):
    Path("cut.json").write_text(Path("small.json").read_text()[:100])
    result = compare(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
