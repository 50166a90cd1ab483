"""One call of a batch, as it travels to a worker, and its outcome, as it travels back."""

from __future__ import annotations

import pickle
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from cuppers._impl.support.share import Share, keeping_to
from cuppers._impl.support.warning import held_warnings
from cuppers._impl.support.wording import option
from cuppers.errors import TooLargeError

Output = TypeVar("Output")


@dataclass(frozen=True)
class Task:
    """It is no tuple, because Dask would search one for references to other tasks."""

    function: Callable[[Any], Any]
    index: int
    input: Any


@dataclass(frozen=True)
class Outcome(Generic[Output]):
    """What became of the input at `index`: a value, or else an error."""

    index: int
    value: Output | None = None
    error: Exception | None = None
    warnings: tuple[str, ...] = ()


def attempt(task: Task) -> Outcome[Any]:
    try:
        return Outcome(task.index, task.function(task.input))
    except Exception as error:
        return Outcome(task.index, error=error)


def on_worker(task: Task, share: Share) -> Outcome[Any]:
    with keeping_to(share), held_warnings() as said:
        outcome = attempt(task)
    error = None if outcome.error is None else _portable(outcome.error)
    return replace(outcome, error=error, warnings=tuple(said))


def killed(task: Task) -> Outcome[Any]:
    message = (
        "the worker process died each time that it ran this input, most likely for lack of "
        f"memory; set a lower {option('threshold')}, take fewer points with {option('landmarks')}, "
        f"or lower {option('maxdim')}"
    )
    return Outcome(task.index, error=TooLargeError(message))


def _portable(error: Exception) -> Exception:
    """`error` if it survives pickling, or else its name and text in the nearest base that does."""
    import cloudpickle

    message = f"{type(error).__name__}: {error}"
    for kind in type(error).__mro__:
        with suppress(Exception):
            candidate = error if kind is type(error) else kind(message)
            copy = pickle.loads(cloudpickle.dumps(candidate))
            if isinstance(candidate, Exception) and str(copy) == str(candidate):
                return candidate
    return Exception(message)
