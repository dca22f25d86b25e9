"""What a solve returns."""

import ctypes
from functools import cached_property
from typing import Any

import numpy as np

from ._library import OUT_OF_SEQUENCE, Error, Handle, Reals, call, fetch

_BASIS_NAMES = ("basic", "lower", "upper", "zero")
_STATISTICS = (
    *("iterations", "first_order_iterations", "simplex_iterations", "crossover_pivots", "seconds"),
    *("cost_scaling_phases", "dual_objective", "primal_residual", "dual_residual", "gap", "largest_violation"),
)


class Solution:
    """An answer; or after a limit or a failure, the best point found. Qx + c - A'y - z = 0 for either sense.

    Rays, bases and ranges are None where the solve gave none. `statistics` has keys of the command's JSON.
    """

    def __init__(self, handle: Handle, shape: tuple[int, int]) -> None:
        self._handle, (self._rows, self._columns) = handle, shape

    # To read them all takes about as long as a small solve, so each waits until it is asked for.
    status = cached_property(lambda self: _text(self._handle, "status"))
    message = cached_property(lambda self: _text(self._handle, "message"))
    attempts = cached_property(lambda self: _text(self._handle, "attempts"))
    objective = cached_property(lambda self: _number(self._handle, "objective"))
    x = cached_property(lambda self: _vector(self._handle, "x", self._columns))
    reduced_costs = cached_property(lambda self: _vector(self._handle, "reduced_costs", self._columns))
    row_activities = cached_property(lambda self: _vector(self._handle, "row_activities", self._rows))
    row_duals = cached_property(lambda self: _vector(self._handle, "row_duals", self._rows))
    dual_ray = cached_property(lambda self: _ray(self._handle, "dual_ray", self._rows))
    primal_ray = cached_property(lambda self: _ray(self._handle, "primal_ray", self._columns))
    column_basis = cached_property(lambda self: _basis(self._handle, "column_basis", self._columns))
    row_basis = cached_property(lambda self: _basis(self._handle, "row_basis", self._rows))
    cost_ranges = cached_property(lambda self: _ranges(self._handle, "cost_ranges", self._columns))
    rhs_ranges = cached_property(lambda self: _ranges(self._handle, "rhs_ranges", self._rows))
    statistics = cached_property(lambda self: {key: _number(self._handle, key) for key in _STATISTICS})

    def __getstate__(self) -> dict[str, Any]:
        lazy = (name for name, member in vars(Solution).items() if isinstance(member, cached_property))
        return {name: getattr(self, name) for name in lazy}

    def _lend(self) -> Handle:
        """The handle, for a call that changes it. This object keeps what it has now."""
        self.__getstate__()
        return self._handle

    def __repr__(self) -> str:
        return f"<cerne.Solution: {self.status}, objective {self.objective}>"


def _fills(handle: Handle, name: str, count: int, *buffers: Any) -> bool:
    try:
        call(f"solution_get_{name}", handle, count, *buffers)
    except Error as error:
        if error.code != OUT_OF_SEQUENCE:
            raise
        return False
    return True


def _text(handle: Handle, name: str) -> str:
    return str(fetch(ctypes.c_char_p, "solution_get_text", handle, name))


def _number(handle: Handle, name: str) -> float:
    return float(fetch(ctypes.c_double, "solution_get_number", handle, name))


def _vector(handle: Handle, name: str, count: int) -> Reals:
    values = np.empty(count)
    call("solution_get_" + name, handle, count, values)
    return values


def _ray(handle: Handle, name: str, count: int) -> Reals | None:
    values = np.empty(count)
    return values if _fills(handle, name, count, values) else None


def _basis(handle: Handle, name: str, count: int) -> list[str] | None:
    codes = np.empty(count, dtype=np.int32)
    return [_BASIS_NAMES[code] for code in codes.tolist()] if _fills(handle, name, count, codes) else None


def _ranges(handle: Handle, name: str, count: int) -> Reals | None:
    ends = np.empty((2, count))
    return ends.T if _fills(handle, name, count, *ends) else None
