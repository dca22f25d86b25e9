"""Cerne's linear algebra on its own."""

import ctypes
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._library import Handle, Reals, as_matrix, call, entries_of, fetch, reals
from ._running import make_options


class Kernel:
    """Solves with a sparse symmetric matrix, or with A D A', for a sequence of values on one pattern.

    The keywords are Cerne's options. A stored zero counts as part of a sparse matrix's pattern.
    """

    def __init__(self, **options: Any) -> None:
        self._handle = Handle("kernel", make_options(options))

    def analyse_symmetric(self, matrix: Any) -> None:
        """Takes the pattern, whole or as one triangle."""
        size, (*pattern, _values) = self._square(matrix)
        call("kernel_analyse_symmetric", self._handle, size, *pattern)

    def factor_symmetric(self, matrix: Any) -> None:
        size, entries = self._square(matrix)
        call("kernel_factor_symmetric", self._handle, size, *entries)

    def analyse_normal(self, matrix: Any) -> None:
        """Takes A."""
        matrix = as_matrix(matrix)
        rows, columns = map(int, matrix.shape)
        call("kernel_analyse_normal", self._handle, rows, columns, *entries_of("matrix", matrix, (rows, columns)))

    def factor_normal(self, weights: ArrayLike) -> None:
        """Takes the diagonal of D."""
        weights = reals("weights", weights)
        call("kernel_factor_normal", self._handle, len(weights), weights)

    def solve(self, sides: ArrayLike, inexact: float | None = None) -> Reals:
        """The solution for a vector, or for each column of a matrix. With `inexact`, the best that aims at that
        residual."""
        if np.iscomplexobj(sides) or np.ndim(sides) not in (1, 2):
            raise ValueError("sides must be a real vector, or a matrix with one in each column")
        solutions = np.array(sides, dtype=np.float64, order="F")
        arguments = self._handle, len(solutions), solutions.shape[1] if solutions.ndim == 2 else 1, solutions
        if inexact is None:
            call("kernel_solve", *arguments)
        else:
            call("kernel_solve_inexact", *arguments, float(inexact))
        return solutions

    def statistic(self, name: str) -> float:
        """A number by its name in C, such as "negative_eigenvalues", "log_determinant" or "residual"."""
        return float(fetch(ctypes.c_double, "kernel_get_number", self._handle, name))

    @staticmethod
    def _square(matrix: Any) -> tuple[int, tuple[Any, ...]]:
        matrix = as_matrix(matrix)
        size = int(matrix.shape[0])
        return size, entries_of("matrix", matrix, (size, size))
