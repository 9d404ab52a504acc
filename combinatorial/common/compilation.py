"""Measuring the time that numba spends compiling or loading kernels, and announcing a compilation."""

import logging
import threading
from abc import abstractmethod
from importlib import import_module
from time import perf_counter
from typing import Any

from numba.core import entrypoints, event

_log = logging.getLogger("noidle")


COMPILER_LOCK = "numba:compiler_lock"
"""The event of the lock that numba holds both to compile and to load from the cache."""


class CompileListener(event.Listener):
    """Hears numba take and leave the compiler lock, and passes over the nested takings."""

    depth = 0

    def on_start(self, event: Any) -> None:
        self.depth += 1
        if self.depth == 1:
            self.compilation_begins()

    def on_end(self, event: Any) -> None:
        self.depth -= 1
        if not self.depth:
            self.compilation_ends()

    @abstractmethod
    def compilation_begins(self) -> None: ...

    @abstractmethod
    def compilation_ends(self) -> None: ...


class _Clock(CompileListener, threading.local):
    seconds = 0.0

    def compilation_begins(self) -> None:
        self._began = perf_counter()

    def compilation_ends(self) -> None:
        self.seconds += perf_counter() - self._began


clock = _Clock()
"""The calling thread's total so far, and whether it is compiling now (`depth` > 0)."""


class _Announcer(event.Listener):
    announced = False

    def on_start(self, event: Any) -> None:
        if not self.announced and event.data["dispatcher"].py_func.__module__.startswith("combinatorial."):
            self.announced = True
            # As a warning it shows in scripts and workers too, which would else seem to hang.
            _log.warning("Compiling the scheduling kernels that this run needs. Later runs reuse them.")

    def on_end(self, event: Any) -> None:
        pass


event.register(COMPILER_LOCK, clock)
event.register("numba:compile", _Announcer())
# numba does these at the first call and outside its lock, where they would count as solving.
entrypoints.init_all()
import_module("numpy.ma")
