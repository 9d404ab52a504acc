from .comparison import Comparison as Comparison
from .comparison import compare as compare
from .registry import solvers_for as solvers_for
from .solver import Solver as Solver
from .solving import solve as solve
