"""Runs a reader in a process of its own, because its library can crash or spin on a damaged file.

SciPy's readers of MATLAB and Matrix Market files do, and so does HDF5.
"""

from __future__ import annotations

import faulthandler
import os
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source
from cuppers.errors import InputError

# Far more than a sound file takes, even packed. This is CPU time, so a busy machine costs none.
_SECONDS, _SECONDS_A_BYTE = 10, 1e-5


def isolated(read: Callable[[Source, Reading], Any]) -> Callable[[Source, Reading], Any]:
    def read_apart(source: Source, reading: Reading) -> Any:
        from concurrent.futures import wait
        from multiprocessing import current_process

        import psutil
        from joblib.externals import loky

        # The workers of Dask and of a Pool are daemons, which may start no child. Ours ends here.
        process = current_process()
        was_daemon, process.daemon = process.daemon, False
        # A failing library must not print a crash report over our error.
        executor = loky.ProcessPoolExecutor(1, initializer=faulthandler.disable)
        try:
            child = psutil.Process(executor.submit(os.getpid).result())
            answer = executor.submit(read, replace(source), reading)
            while not wait([answer], timeout=0.5).done:
                if sum(child.cpu_times()[:2]) > _SECONDS + _SECONDS_A_BYTE * source.size:
                    raise TimeoutError
            return answer.result()
        except (loky.BrokenProcessPool, psutil.NoSuchProcess, TimeoutError):
            raise InputError("it is damaged: its library could not get through it") from None
        finally:
            executor.shutdown(kill_workers=True)
            process.daemon = was_daemon

    return read_apart
