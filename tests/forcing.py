"""Puts a test's own choice in the place of the Rips engine's."""

from functools import partial

from cuppers._impl import native

_OPTIONS = native.RipsOptions


def force(monkeypatch, **choices):
    """`search` says whether to take the tree, and `last_death` is the guess at where edges stop."""
    monkeypatch.setattr(native, "RipsOptions", partial(_OPTIONS, **choices))
