"""A program written against a release keeps working. `interface.json` may only ever grow."""

import json
from pathlib import Path

import interface
import pytest

import cuppers

PINNED = json.loads(Path(__file__).with_name("interface.json").read_text())
NAMES = [name for name in PINNED if name.startswith("cuppers.")]
FLAGS = [name for name in PINNED if name not in NAMES]


@pytest.fixture(scope="module")
def now():
    return interface.names() | interface.flags()


def positional(parameters):
    return [name for name, kind, _ in parameters if "POSITIONAL" in kind]


@pytest.mark.parametrize("name", NAMES)
def test_a_released_name_takes_the_same_calls(name, now):
    old, new = PINNED[name], now[name]
    assert (old is None) == (new is None)
    if old is not None:
        assert positional(new)[: len(positional(old))] == positional(old)
        for parameter in old:  # one that was required may have gained a default
            assert parameter in new or (
                parameter[2] is None and parameter[:2] in [p[:2] for p in new]
            )
        added = [parameter for parameter in new if parameter not in old]
        assert [
            name for name, kind, default in added if default is None and "VAR" not in kind
        ] == []


@pytest.mark.parametrize("flag", FLAGS)
def test_a_released_flag_takes_the_same_values(flag, now):
    old, new = PINNED[flag], now[flag]
    assert set(old["choices"]) <= set(new["choices"])
    assert {**new, "choices": old["choices"]} == old


def test_no_new_flag_is_required(now):
    added = [facts for name, facts in now.items() if name not in PINNED and " -" in name]
    assert not any(facts["required"] for facts in added)


def test_the_errors_keep_their_bases():
    assert issubclass(cuppers.InputError, ValueError)
    assert issubclass(cuppers.TooLargeError, MemoryError)
    assert issubclass(cuppers.NotComputedError, LookupError)
