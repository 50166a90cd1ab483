"""The complex of a group presentation, from words as people write them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from cuppers._impl.filtrations.explicit import Filtration
from cuppers._impl.support.wording import quoted
from cuppers.errors import InputError
from cuppers.spaces._arguments import finite
from cuppers.spaces._complex import filtration, make_room
from cuppers.spaces._polygons import PER_LETTER, polygons

_COMMUTATOR = re.compile(r"\[([a-zA-Z]*),([a-zA-Z]*)\](?:\^(-?[0-9]{1,18}))?")
_GROUP = re.compile(r"\(([a-zA-Z]*)\)(?:\^(-?[0-9]{1,18}))?|([a-zA-Z])\^(-?[0-9]{1,18})")


def presentation(
    generators: str, relators: Iterable[str | tuple[str, float]] | Mapping[str, float] = ()
) -> Filtration:
    """The complex of a group presentation: a circle for each generator, a disk for each relator.

    Parameters
    ----------
    generators : str
        Lower-case letters, as in "abc". Their circles share one point, and arrive at 0.
    relators : iterable of str or of (str, float)
        Each is a word, along which a disk arrives at 1, or a word and the value of its disk. In a
        word, a capital is an inverse. It may have commutators, parentheses and powers, as in
        "[[a,b],c]" or "(ab)^-3".

    Returns
    -------
    Filtration

    Examples
    --------
    A disk along the commutator of two circles makes a torus.

    >>> import cuppers
    >>> cuppers.persistence(cuppers.spaces.presentation("ab", ["[a,b]"])).cup()
    <Barcode: [1, inf) in degree 2>
    """
    if not isinstance(generators, str) or not re.fullmatch("[a-z]+", generators):
        raise InputError(f'generators must be lower-case letters, as in "abc", not {generators!r}')
    if len(set(generators)) < len(generators):
        raise InputError(f"generators must all differ, and {generators!r} repeats one")
    if isinstance(relators, str) or not isinstance(relators, Iterable):
        raise InputError(f'relators must be a list, as in ["aba", ("bb", 2)], not {relators!r}')
    number = {letter: i for i, letter in enumerate(generators, 1)}
    number |= {letter.upper(): -i for letter, i in number.items()}
    disks = []
    for relator in relators.items() if isinstance(relators, Mapping) else relators:
        word, value = _word_and_value(relator)
        letters = _spelled_out(word)
        if strange := sorted(set(letters) - number.keys()):
            raise InputError(f"{quoted(word)} has {strange[0]!r}, which is not in {generators!r}")
        # The empty word bounds a sphere, as one does that goes there and back.
        disks.append(([number[letter] for letter in letters] or [1, -1], value))
    _make_room(sum(len(word) for word, _ in disks))
    return filtration(polygons([(0, 0, 0)] * len(generators), disks))


def _word_and_value(relator: object) -> tuple[str, float]:
    match relator:
        case str(word):
            return word, 1
        case (str(word), value):
            if (arrival := finite(value, f"the value of {quoted(word)}")) < 0:
                raise InputError(f"{quoted(word)} cannot arrive at {value}, before the circles")
            return word, arrival
    raise InputError(f"a relator must be a word, or a word and a value, not {relator!r}")


def _spelled_out(word: str) -> str:
    """Brackets and powers are expanded from the inside out."""
    text = "".join(word.split())
    while not re.fullmatch("[a-zA-Z]*", text):
        if found := _COMMUTATOR.search(text):
            u, v, power = found.groups()
            base = u + v + _inverse(u) + _inverse(v)
        elif found := _GROUP.search(text):
            base, power = found[1] or found[3] or "", found[2] or found[4]
        else:
            raise InputError(f'cannot read {quoted(word)}: a word is like "abAB" or "[a,b](ac)^2"')
        times = int(power or 1)
        _make_room(len(text) + abs(times) * len(base))
        letters = (base if times > 0 else _inverse(base)) * abs(times)
        if text[found.end() :].startswith("^"):
            raise InputError(f"cannot read {quoted(word)}: a power is one whole number")
        text = text[: found.start()] + letters + text[found.end() :]
    return text


def _inverse(letters: str) -> str:
    return letters[::-1].swapcase()


def _make_room(letters: int) -> None:
    make_room(PER_LETTER * letters, "this presentation", "take shorter words")
