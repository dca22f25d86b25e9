"""Cerne: an interior-point solver for linear and convex programs."""

from ._kernel import Kernel
from ._library import Error, version
from ._linprog import linprog
from ._model import Model
from ._solution import Solution

__version__ = version()
__all__ = ["Error", "Kernel", "Model", "Solution", "linprog"]
