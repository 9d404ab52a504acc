"""Wall and CPU time that stand still while numba compiles."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter, process_time
from typing import Any

from numba.core import event


def _cpu_seconds() -> float:
    """Of all this process's threads, and of the programs that it has waited for."""
    times = os.times()
    return process_time() + times.children_user + times.children_system


class Stopwatch(event.Listener):
    """After `with stopwatch.timing():`, holds that block's `wall`, `cpu` and `compiling` seconds."""

    wall = cpu = compiling = 0.0
    _depth = 0

    @contextmanager
    def timing(self) -> Iterator[None]:
        self.wall = self.cpu = self.compiling = 0.0
        # numba holds this lock both to compile and to load from its cache.
        with event.install_listener("numba:compiler_lock", self):
            self.resume()
            try:
                yield
            finally:
                self.pause()

    def resume(self) -> None:
        self._since = perf_counter(), _cpu_seconds()

    def pause(self) -> None:
        self.wall += perf_counter() - self._since[0]
        self.cpu += _cpu_seconds() - self._since[1]

    def on_start(self, event: Any) -> None:
        self._depth += 1
        if self._depth == 1:
            self.pause()
            self._compiling_since = perf_counter()

    def on_end(self, event: Any) -> None:
        self._depth -= 1
        if not self._depth:
            self.compiling += perf_counter() - self._compiling_since
            self.resume()
