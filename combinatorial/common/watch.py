"""Asking from inside a kernel whether to stop.

Compiled code sees neither the clock nor Ctrl-C. `should_stop` calls back into Python, which also runs
pending signal handlers and lets other threads have a turn. A search can thus be one long kernel call.
"""

import ctypes
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload

NEVER = 0
"""A watch that never asks to stop."""


def should_stop(watch: int) -> bool:
    """Whether the run behind `watch` (`Run.watch`) is out of time or was interrupted.

    A call takes about 0.3 microseconds. Once true, it stays true.
    """
    return watch != NEVER and bool(ctypes.cast(watch, ctypes.py_object).value())


@overload(should_stop, strict=False)
def _should_stop_in_kernels(watch: Any) -> Any:
    call: Any = _call_python
    return lambda watch: watch != NEVER and call(watch)


@intrinsic
def _call_python(typing_context: Any, address: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        python = context.get_python_api(builder)
        answer = python.call_function_objargs(builder.inttoptr(arguments[0], python.pyobj), [])
        with builder.if_then(cgutils.is_null(builder, answer), likely=False):
            context.call_conv.return_exc(builder)  # a signal handler raised
        truth = python.object_istrue(answer)
        python.decref(answer)
        return builder.icmp_signed("!=", truth, ir.Constant(truth.type, 0))

    return types.boolean(types.int64), emit
