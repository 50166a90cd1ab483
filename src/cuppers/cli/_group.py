"""What all commands share: each is imported when it is called, and none ends in a traceback."""

from __future__ import annotations

import importlib
import io
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import click

from cuppers._impl.support.warning import warnings_to
from cuppers._impl.support.wording import printable
from cuppers.cli._flags import in_flags
from cuppers.errors import InputError, NotComputedError, message_of

# The faults that are the user's to mend. Anything else is a bug, and keeps its traceback.
FAULTS = (InputError, NotComputedError, MemoryError, ModuleNotFoundError, OSError)
BAD_INPUT = 2
# As a shell reports any signal, SIGINT and SIGPIPE.
_SIGNALLED, _INTERRUPTED, _PIPE_CLOSED = 128, 130, 141


def say(message: str) -> None:
    """One plain line on standard error."""
    click.echo(printable(in_flags(message)), err=True)


def explain(error: BaseException) -> str:
    """One of `FAULTS` in a line."""
    if isinstance(error, OSError) and error.strerror:
        return (f"{error.filename}: " if error.filename else "") + error.strerror.lower()
    if type(error) is MemoryError:
        return "memory ran out; try --threshold, --landmarks or a lower --maxdim"
    return message_of(error)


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
        if isinstance(getattr(sys.stdout, "buffer", None), io.RawIOBase):
            # Under `python -u` the rest of a short write is dropped in silence.
            buffered = io.BufferedWriter(io.FileIO(sys.stdout.fileno(), "w", closefd=False))
            sys.stdout = io.TextIOWrapper(buffered, sys.stdout.encoding, line_buffering=True)
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):  # not every terminal has "×" or "∞"
                stream.reconfigure(errors="replace")
        return super().main(*args, **kwargs)

    def make_context(self, *args: Any, **kwargs: Any) -> click.Context:
        with _without_tracebacks():  # --help and --version print from here
            return super().make_context(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        with _without_tracebacks(), warnings.catch_warnings():
            # Ours are never dropped as repeats. Other libraries' keep their own filters.
            warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
            with warnings_to(lambda message: say(f"warning: {message}")):
                return super().invoke(ctx)


@contextmanager
def stopping_on_signals() -> Iterator[None]:
    """Ctrl-C, `kill` and a hang-up unwind the command, which stops its workers on the way."""
    heard: list[int] = []

    def stop(number: int, frame: object) -> None:
        heard.append(number)
        # joblib's pool prints a traceback if it is stopped before it has queued its latest task.
        if "joblib" in sys.modules:
            time.sleep(0.1)
        raise KeyboardInterrupt

    handlers = {
        number: signal.signal(number, stop)
        for number in signal.Signals
        if number.name in ("SIGINT", "SIGTERM", "SIGHUP")
        and signal.getsignal(number) not in (signal.SIG_IGN, None)
        and threading.current_thread() is threading.main_thread()
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if heard:  # whatever a library has made of the exception since
            raise click.exceptions.Exit(_SIGNALLED + heard[0])


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    try:
        yield
        _flush()
    except KeyboardInterrupt:
        raise click.exceptions.Exit(_INTERRUPTED) from None
    except BrokenPipeError:
        _drop_output()
        raise click.exceptions.Exit(_PIPE_CLOSED) from None
    except FAULTS as error:
        say(f"error: {explain(error)}")
        try:
            _flush()
        except OSError:
            _drop_output()
        raise click.exceptions.Exit(BAD_INPUT) from None


def _flush() -> None:
    if sys.stdout is not None:
        sys.stdout.flush()


def _drop_output() -> None:
    """Python flushes standard output as it exits, and would complain a second time."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
