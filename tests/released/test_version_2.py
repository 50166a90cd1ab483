"""What version 0.2.0 pickled or saved opens, whole. `version_2.zip` must never change."""

import json
import pickle
import zipfile
from pathlib import Path

import pytest
from released import pin

import cuppers

with zipfile.ZipFile(Path(__file__).with_name("version_2.zip")) as archive:
    FILES = {name: archive.read(name) for name in archive.namelist()}
SEEN = json.loads(FILES.pop("seen"))
PICKLES = [name for name in FILES if name.endswith(".pickle")]


def flat(value):
    if not isinstance(value, list):
        return [value]
    return [len(value), *(each for part in value for each in flat(part))]


def check(it, name):
    for expression, value in SEEN[name].items():
        found, expected = flat(pin.see(it, expression)), flat(value)
        if "transform" in expression or "evaluate" in expression:  # computed now, by NumPy
            expected = pytest.approx(expected, abs=1e-9)
        assert found == expected, expression
    assert repr(it)


@pytest.mark.parametrize("name", PICKLES)
def test_a_pickle_holds_all_that_the_release_saw_in_it_even_if_pickled_again(name):
    again = pickle.dumps(pickle.loads(FILES[name]))
    check(pickle.loads(FILES[name]), name)
    check(pickle.loads(again), name)


@pytest.mark.parametrize("name", [name for name in FILES if name not in PICKLES])
def test_a_saved_file_holds_all_that_the_release_saw_in_it(name, tmp_path):
    (path := tmp_path / name).write_bytes(FILES[name])
    check(cuppers.load(path), name)
