"""A worker's first steps. Imports nothing heavy, as libraries read their thread count when they load."""

import os
import sys
from typing import Any

_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")

allowance: Any = None
"""Two numbers shared with the campaign: the time and the memory at which it ends this worker."""
DEADLINE, MEMORY_CEILING = 0, 1
UNTIMED_SECONDS = 900.0
"""How long a worker may take to start, to import a solver or to compile a kernel."""


def start_worker(shared: Any, threads: int) -> None:
    global allowance
    allowance = shared
    if sys.platform != "win32":
        os.setsid()  # a group to be killed as one, out of reach of the terminal's Ctrl-C
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, str(threads)))
    os.dup2(2, 1)  # what a solver prints must not mix with the campaign's own output
    sys.stdout = sys.stderr
