"""Solves with a basis."""

import numpy as np
from numpy.typing import ArrayLike

from ._library import Handle, Reals, call, reals, whole
from ._model import Model
from ._solution import Solution


class Tableau:
    """The factored basis B of the equations Ax - r = 0, where r has the activities of the rows.

    B has the columns of [A -I] for the variables in `basic`, where row i is variable `columns + i`.
    """

    def __init__(self, model: Model, solution: Solution) -> None:
        self._handle, self._shape = Handle("tableau"), model.shape
        call("tableau_factor", self._handle, model._handle, solution._handle)
        self.basic = np.empty(self._shape[0], dtype=np.int32)
        call("tableau_get_basic", self._handle, len(self.basic), self.basic)

    def solve(self, side: ArrayLike) -> Reals:
        """The x of Bx = side."""
        return self._solve("tableau_solve", side)

    def solve_transposed(self, side: ArrayLike) -> Reals:
        """The y of B'y = side."""
        return self._solve("tableau_solve_transposed", side)

    def _solve(self, name: str, side: ArrayLike) -> Reals:
        solved = np.empty(self._shape[0])
        call(name, self._handle, len(solved), reals("side", side, len(solved)), solved)
        return solved

    def row(self, place: int) -> tuple[Reals, Reals]:
        """The alpha and beta of alpha @ x + beta @ r = 0, with 1 for `basic[place]` and 0 for the other basic ones."""
        beta, alpha = map(np.empty, self._shape)
        call("tableau_get_row", self._handle, whole(place), len(alpha), alpha, len(beta), beta)
        return alpha, beta
