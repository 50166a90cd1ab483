"""What all commands share: each is imported when it is called, and none ends in a traceback."""

from __future__ import annotations

import importlib
import io
import os
import sys
import warnings
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import click

from cuppers._impl.support.errors import InputError, NotComputedError
from cuppers._impl.support.wording import speaking_in_flags

# The faults that are the user's to mend. Anything else is a bug, and keeps its traceback.
FAULTS = (InputError, NotComputedError, MemoryError, ModuleNotFoundError, OSError)
BAD_INPUT = 2
# As a shell reports SIGINT and SIGPIPE.
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def say(message: str) -> None:
    """One plain line on standard error."""
    click.echo(message, err=True)


def explain(error: BaseException) -> str:
    """One of `FAULTS` in a line."""
    if isinstance(error, OSError) and error.strerror:
        return (f"{error.filename}: " if error.filename else "") + error.strerror.lower()
    if type(error) is MemoryError:
        return "memory ran out; try --threshold, --landmarks or a lower --maxdim"
    return str(error)


class Commands(click.Group):
    """A group whose commands live in `modules`, by name."""

    def __init__(self, *args: Any, modules: Mapping[str, str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._modules = modules

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self._modules)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self._modules:
            return None
        command: click.Command = getattr(importlib.import_module(self._modules[cmd_name]), cmd_name)
        return command

    def main(self, *args: Any, **kwargs: Any) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):  # not every terminal has "×" or "∞"
                stream.reconfigure(errors="replace")
        return super().main(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings(), speaking_in_flags():
                warnings.simplefilter("always", UserWarning)
                warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
                result = super().invoke(ctx)
                if sys.stdout is not None:
                    sys.stdout.flush()
                return result
        except KeyboardInterrupt:
            ctx.exit(_INTERRUPTED)
        except BrokenPipeError:
            _drop_output()
            ctx.exit(_PIPE_CLOSED)
        except FAULTS as error:
            say(f"error: {explain(error)}")
            try:
                if sys.stdout is not None:
                    sys.stdout.flush()
            except OSError:
                _drop_output()
            ctx.exit(BAD_INPUT)


def _drop_output() -> None:
    """Python flushes standard output as it exits, and would complain a second time."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
