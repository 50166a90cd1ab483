"""A pickle holds the public name of a class and plain, named data, so that code can move.

A name in that data keeps its meaning for ever. A later release may add names, if it can do without
them in the pickles that lack them.
"""

from __future__ import annotations

import dataclasses
import pkgutil
from typing import Any

Plain = dict[str, Any]


class Picklable:
    """By default the data are the fields of a dataclass. One that is absent keeps its default."""

    __slots__ = ()

    def _plain(self) -> Plain:
        """Arrays, built-in types and other `Picklable`s only."""
        return {name: getattr(self, field) for name, field in _fields(self).items()}

    def _restore(self, plain: Plain) -> None:
        """Takes the place of `__init__`."""
        fields = _fields(self).items()
        vars(self).update({field: plain[name] for name, field in fields if name in plain})

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (_public_name(type(self)), self._plain())

    def __setstate__(self, state: Any) -> None:
        """Only the pickles of versions 0.1.0 and 0.2.0 call this."""
        from cuppers._impl.old_pickles import as_plain

        self._restore(as_plain(type(self), state))


def _fields(instance: Any) -> dict[str, str]:
    return {field.name.lstrip("_"): field.name for field in dataclasses.fields(instance)}


def _public_name(kind: type) -> str | type:
    """A user's own subclass has none, and is pickled as any class is."""
    top, package, *_ = f"{kind.__module__}.".split(".")
    if top != "cuppers":
        return kind
    return kind.__name__ if package == "_impl" else f"{package}.{kind.__name__}"


def _restored(name: str | type, plain: Plain) -> Any:
    kind = pkgutil.resolve_name(f"cuppers:{name}") if isinstance(name, str) else name
    instance: Picklable = object.__new__(kind)
    instance._restore(plain)
    return instance


_restored.__module__ = "cuppers"  # the one path that pickles name
