"""What a solve returns."""

import ctypes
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

    def __init__(self, handle: Handle) -> None:
        sizes = ctypes.c_int32(), ctypes.c_int32()
        call("solution_get_size", handle, *map(ctypes.byref, sizes))
        rows, columns = (size.value for size in sizes)
        self.status: str = fetch(ctypes.c_char_p, "solution_get_text", handle, "status")
        self.message: str = fetch(ctypes.c_char_p, "solution_get_text", handle, "message")
        self.attempts: str = fetch(ctypes.c_char_p, "solution_get_text", handle, "attempts")
        self.objective: float = fetch(ctypes.c_double, "solution_get_objective", handle)
        self.x: Reals = _vector(handle, "x", columns)
        self.reduced_costs: Reals = _vector(handle, "reduced_costs", columns)
        self.row_activities: Reals = _vector(handle, "row_activities", rows)
        self.row_duals: Reals = _vector(handle, "row_duals", rows)
        self.dual_ray: Reals | None = _vector(handle, "dual_ray", rows)
        self.primal_ray: Reals | None = _vector(handle, "primal_ray", columns)
        self.column_basis: list[str] | None = _basis(handle, "column_basis", columns)
        self.row_basis: list[str] | None = _basis(handle, "row_basis", rows)
        self.cost_ranges: Reals | None = _ranges(handle, "cost_ranges", columns)
        self.rhs_ranges: Reals | None = _ranges(handle, "rhs_ranges", rows)
        self.statistics: dict[str, float] = {
            key: fetch(ctypes.c_double, "solution_get_number", handle, key) for key in _STATISTICS
        }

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


def _vector(handle: Handle, name: str, count: int) -> Any:
    values = np.empty(count)
    return values if _fills(handle, name, count, values) else None


def _basis(handle: Handle, name: str, count: int) -> list[str] | None:
    codes = np.empty(count, dtype=np.int32)
    return [_BASIS_NAMES[code] for code in codes.tolist()] if _fills(handle, name, count, codes) else None


def _ranges(handle: Handle, name: str, count: int) -> Reals | None:
    ends = np.empty((2, count))
    return ends.T if _fills(handle, name, count, *ends) else None
