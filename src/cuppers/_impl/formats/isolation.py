"""Runs a reader in a process of its own, because its library can crash or spin on a damaged file.

SciPy's readers of MATLAB and Matrix Market files do, and so does HDF5.
"""

from __future__ import annotations

import pickle
import subprocess
import sys
from collections.abc import Callable
from typing import Any

from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source
from cuppers.errors import InputError

_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
# Far more than a sound file takes, even packed, and on a busy machine.
_SECONDS, _SECONDS_A_BYTE = 60, 1e-5


def isolated(read: Callable[[Source, Reading], Any], what: str) -> Callable[[Source, Reading], Any]:
    def read_apart(source: Source, reading: Reading) -> Any:
        request = pickle.dumps((read, Source(source.data, source.name), reading))
        command = [sys.executable, "-c", _PROGRAM, *map(str, sys.path)]
        seconds = _SECONDS + _SECONDS_A_BYTE * len(source.data)
        try:
            done = subprocess.run(
                command, input=request, capture_output=True, timeout=seconds, check=True
            )
        except subprocess.SubprocessError:
            raise InputError(
                f"the {what} is damaged: its library could not get through it"
            ) from None
        answer = pickle.loads(done.stdout)
        if isinstance(answer, Exception):
            raise answer
        return answer

    return read_apart


def serve() -> None:
    answer: Any
    read, source, reading = pickle.load(sys.stdin.buffer)
    try:
        answer = read(source, reading)
    except Exception as error:
        answer = error
    pickle.dump(answer, sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)
