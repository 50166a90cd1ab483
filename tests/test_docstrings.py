"""Every public name explains itself, with an example that runs. The names are found, not listed."""

import doctest
import importlib.util
import inspect
import pkgutil
import pydoc
from functools import cached_property

import pytest

import cuppers

PACKAGES = ["cuppers"] + [
    f"cuppers.{module.name}"
    for module in pkgutil.iter_modules(cuppers.__path__)
    if not module.name.startswith("_") and module.name not in ("cli", "errors")
]
# What a name or an example mentions if it needs an extra, and the library which that extra brings.
EXTRAS = {".plot": "matplotlib", ".sklearn": "sklearn", ".report(": "plotly", ".xyz": "ase"}


def missing(text):
    needed = [library for mention, library in EXTRAS.items() if mention in text]
    return [library for library in needed if importlib.util.find_spec(library) is None]


def members(public):
    """The methods and properties of a class, with those that it inherits from our own classes."""
    return {
        name: member
        for base in reversed(getattr(public, "__mro__", ()))
        if base.__module__.startswith("cuppers")
        for name, member in vars(base).items()
        if not name.startswith("_")
        and (inspect.isroutine(member) or isinstance(member, property | cached_property))
    }


PUBLIC = {
    f"{package}.{name}": pkgutil.resolve_name(f"{package}:{name}")
    for package in PACKAGES
    if not missing(package)
    for name in importlib.import_module(package).__all__
}
DOCSTRINGS = {name: public.__doc__ or "" for name, public in PUBLIC.items()} | {
    f"{name}.{key}": member.__doc__ or ""
    for name, public in PUBLIC.items()
    for key, member in members(public).items()
}
DOCSTRINGS["cuppers"] = cuppers.__doc__


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_has_help_source_and_an_example(name):
    public, text = PUBLIC[name], inspect.cleandoc(DOCSTRINGS[name])
    assert ">>> " in text.partition("\nExamples\n--------\n")[2]
    assert text.splitlines()[0] in pydoc.render_doc(public)
    assert f" {public.__name__}" in inspect.getsource(public)


def test_every_public_method_and_property_has_a_docstring():
    assert "cuppers.Rips.points" in DOCSTRINGS
    assert [name for name, text in DOCSTRINGS.items() if not text] == []


@pytest.fixture
def without_windows():
    if missing(".plot"):
        yield
    else:
        pyplot = importlib.import_module("matplotlib.pyplot")
        pyplot.switch_backend("agg")
        yield
        pyplot.close("all")


@pytest.mark.parametrize("name", [name for name, text in DOCSTRINGS.items() if ">>> " in text])
def test_an_example_prints_what_it_shows(name, without_windows):
    test = doctest.DocTestParser().get_doctest(DOCSTRINGS[name], {}, name, None, 0)
    if libraries := missing("".join(example.source for example in test.examples)):
        pytest.skip(f"it needs {libraries[0]}")
    report = []
    doctest.DocTestRunner(verbose=False).run(test, out=report.append)
    assert not report, "".join(report)
