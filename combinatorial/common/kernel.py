"""`@kernel`: numba's njit with a disk cache that stays correct across files.

numba's own cache looks at a kernel's file alone, so it misses an edit to a helper that was compiled
into it. Here the cache file is named after the contents of all the package's files that the kernel's
module imports, directly or not.
"""

import re
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar, overload

import numba
from numba.core import caching
from numba.core.runtime.nrt import rtsys
from numba.core.types import unliteral

Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(rb"^from (combinatorial[\w.]*|noidle\.costs) import (\([^)]*|.*)", re.MULTILINE)


@overload
def kernel(function: Function, /) -> Function: ...
@overload
def kernel(**options: Any) -> Callable[[Function], Function]: ...
def kernel(function: Any = None, /, **options: Any) -> Any:
    """Compile on first use, as `@kernel` or with njit's options, such as `@kernel(inline="always")`.

    Kernels keep the interpreter lock, which `should_stop` relies on. Division by zero is not checked.
    """
    if function is None:
        return lambda late: kernel(late, **options)
    dispatcher: Any = numba.njit(**{"error_model": "numpy", "no_cfunc_wrapper": True, **options})(function)
    if dispatcher is not function:  # NUMBA_DISABLE_JIT hands the function back
        dispatcher._cache = _LazyCache(function)
        # Else each constant that one kernel passes to another gets a compiled copy of its own.
        template = dispatcher.get_call_template
        dispatcher.get_call_template = lambda types, keywords: template(
            tuple(map(unliteral, types)), keywords
        )
    return dispatcher


@cache
def _scan(module: str) -> tuple[int, list[str]]:
    """The checksum of a module's source, and the names that may be modules it imports."""
    path = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    if not path.is_file():
        return 0, []
    source = path.read_bytes()
    imported = []
    for package, names in _IMPORT.findall(source):
        imported.append(package.decode())
        if _ROOT.joinpath(*imported[-1].split(".")).is_dir():
            imported.extend(f"{package.decode()}.{name}" for name in re.findall(r"\w+", names.decode()))
    return zlib.crc32(source), imported


@cache
def source_fingerprint(module: str) -> str:
    reached = [module]
    for name in reached:
        reached.extend(other for other in _scan(name)[1] if other not in reached)
    return f"{zlib.crc32(repr([_scan(name)[0] for name in reached]).encode()):08x}"


class _FingerprintedFiles(caching.CompileResultCacheImpl):
    def __init__(self, function: Callable[..., Any]) -> None:
        self.fingerprint = source_fingerprint(function.__module__)
        super().__init__(function)

    def get_filename_base(self, fullname: str, abiflags: str) -> str:
        return f"{super().get_filename_base(fullname, abiflags)}.{self.fingerprint}"


class _FingerprintedCache(caching.FunctionCache):
    _impl_class = _FingerprintedFiles

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # numba would first import its whole compiler and scipy, which doubles the time of a short command.
        # Loaded code needs only the symbols of the runtime and of hashing.
        import_module("numba.cpython.hashing")
        rtsys.initialize(target_context)
        try:
            return self._load_overload(sig, target_context)
        except Exception:  # a damaged file
            self.flush()
            return None


class _LazyCache(caching.NullCache):
    """Looks for a cache folder only when its kernel is used, and does without one if none can be written."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._cache: Any = None
        source_fingerprint(function.__module__)  # now, while the files are those that were imported

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            self._cache = self._cache or _FingerprintedCache(self._function)
            return self._cache.load_overload(sig, target_context)
        except Exception:  # no folder can be written; compiling is always right
            return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if self._cache is not None:
            with suppress(Exception):
                self._cache.save_overload(sig, cres)
