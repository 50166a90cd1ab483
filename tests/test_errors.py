"""Errors keep the bases that the manual gives, and carry their options as data."""

import inspect
import pickle

import pytest
from tblib import pickling_support

import cuppers
from cuppers._impl.support.wording import option
from cuppers.cli._flags import in_flags


def test_the_errors_keep_their_bases():
    assert issubclass(cuppers.InputError, ValueError)
    assert issubclass(cuppers.TooLargeError, MemoryError)
    assert issubclass(cuppers.NotComputedError, LookupError)


def test_an_error_carries_its_option_even_through_a_pickle():
    with pytest.raises(cuppers.NotComputedError, match="products=False") as caught:
        cuppers.persistence([[0], [1]], products=False).cup()
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.options == [("products", "False")] and str(error) == str(caught.value)
    assert in_flags(error.message).endswith("made with --no-products")


def test_a_users_text_never_passes_for_an_option():
    with pytest.raises(cuppers.InputError) as caught:
        cuppers.read(option("header", False))
    assert caught.value.options == []


@pytest.mark.parametrize("name", ["InputError", "TooLargeError", "NotComputedError"])
def test_an_error_comes_back_from_a_dask_worker_as_it_was(name):
    error = getattr(cuppers, name)(f"pass {option('maxdim', 2)}")
    pickling_support.install(error)  # as Dask does
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), copy.message, str(copy)) == (type(error), error.message, "pass maxdim=2")


def test_an_option_of_rips_is_sent_there_and_the_signature_still_shows():
    with pytest.raises(TypeError, match=r"persistence\(Rips\(data, threshold="):
        cuppers.persistence([[0, 0], [1, 0]], threshold=1)
    assert list(inspect.signature(cuppers.persistence).parameters)[:2] == ["filtration", "metric"]
