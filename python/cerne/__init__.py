"""Cerne: an interior-point solver for linear and convex programs."""

from ._kernel import Kernel
from ._library import Error, version
from ._linprog import linprog
from ._model import Conflict, Model, Relaxation
from ._solution import Solution
from ._tableau import Tableau

__version__ = version()
__all__ = ["Conflict", "Error", "Kernel", "Model", "Relaxation", "Solution", "Tableau", "linprog"]
