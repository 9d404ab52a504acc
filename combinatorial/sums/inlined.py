"""`@inlined`: a kernel that is part of another kernel's inner loop."""

from combinatorial.common.kernel import kernel

inlined = kernel(_nrt=False, forceinline=True, no_cpython_wrapper=True)
"""It counts no references. Python must not call it: leaving out that entry saves much compile time."""
