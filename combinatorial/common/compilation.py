"""Measuring the time that numba spends compiling or loading kernels, and announcing a compilation."""

import logging
import threading
from importlib import import_module
from time import perf_counter
from typing import Any

from numba.core import entrypoints, event

_log = logging.getLogger("noidle")


class _Clock(threading.local):
    seconds = 0.0
    depth = 0
    entered = 0.0


clock = _Clock()
"""The calling thread's total so far, and whether it is compiling now (`depth` > 0)."""


class _Timer(event.Listener):
    def on_start(self, event: Any) -> None:
        if not clock.depth:
            clock.entered = perf_counter()
        clock.depth += 1

    def on_end(self, event: Any) -> None:
        clock.depth -= 1
        if not clock.depth:
            clock.seconds += perf_counter() - clock.entered


class _Announcer(event.Listener):
    announced = False

    def on_start(self, event: Any) -> None:
        if not self.announced and event.data["dispatcher"].py_func.__module__.startswith("combinatorial."):
            self.announced = True
            _log.info("Compiling the kernels that this run needs. They are cached for later runs.")

    def on_end(self, event: Any) -> None:
        pass


# numba holds its compiler lock both to compile and to load from the cache.
event.register("numba:compiler_lock", _Timer())
event.register("numba:compile", _Announcer())
# numba does these at the first call and outside its lock, where they would count as solving.
entrypoints.init_all()
import_module("numpy.ma")
