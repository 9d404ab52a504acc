"""The CP-SAT and MIP models. Each name loads when first used, so one back end never imports the other."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
