"""Spells as flags the options that a message names."""

from __future__ import annotations

from cuppers._impl.support.wording import Option, spelled

_RENAMED = {"n_jobs": "jobs", "client": "scheduler"}


def in_flags(message: str) -> str:
    return spelled(message, _flag)


def _flag(option: Option) -> str:
    name = _RENAMED.get(option.keyword, option.keyword).replace("_", "-")
    if option.value is None or option.value == "True":
        return f"--{name}"
    if option.value == "False":
        return f"--no-{name}"
    return f"--{name} " + option.value.strip('"')
