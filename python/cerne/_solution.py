"""What a solve returns."""

import ctypes
import tempfile
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import OUT_OF_SEQUENCE, Error, FilePath, Handle, Reals, call, entries_of, fetch, reals, status_name

if TYPE_CHECKING:
    from ._model import Model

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
    status = cached_property(lambda self: status_name(fetch(ctypes.c_int32, "solution_get_status", self._handle)))
    message = cached_property(lambda self: _text(self._handle, "message"))
    attempts = cached_property(lambda self: _text(self._handle, "attempts"))
    objective = cached_property(lambda self: _number(self._handle, "objective"))
    dual_bound = cached_property(lambda self: _number(self._handle, "dual_bound"))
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

    @classmethod
    def from_point(cls, x: ArrayLike, row_duals: ArrayLike = ()) -> "Solution":
        """Your own point, as a `start`."""
        x, row_duals = reals("x", x), reals("row_duals", row_duals)
        start = cls._filled_by("set_point", len(x), x, len(row_duals), row_duals)
        start.x, start.row_duals = x.copy(), row_duals.copy()
        return start

    @classmethod
    def from_basis(cls, column_basis: Iterable[str], row_basis: Iterable[str]) -> "Solution":
        """Your own basis, as a `start`. Each status is "basic", "lower", "upper" or "zero"."""
        columns, rows = _basis_codes(column_basis), _basis_codes(row_basis)
        return cls._filled_by("set_basis", len(columns), columns, len(rows), rows)

    @classmethod
    def read(cls, path: FilePath) -> "Solution":
        """Reads one that was written as JSON."""
        return cls._filled_by("read", path)

    @classmethod
    def read_basis(cls, model: "Model", path: FilePath) -> "Solution":
        """Reads an MPS basis file with the names of this model, as a `start`."""
        return cls._filled_by("read_basis", model._handle, path)

    @classmethod
    def _filled_by(cls, name: str, *arguments: Any) -> "Solution":
        handle, rows, columns = Handle("solution"), ctypes.c_int32(), ctypes.c_int32()
        call("solution_" + name, handle, *arguments)
        _fills(handle, "size", ctypes.byref(rows), ctypes.byref(columns))
        return cls(handle, (rows.value, columns.value))

    def write(self, model: "Model", path: FilePath) -> None:
        """Writes JSON if the name ends in .json, and else a table with the names of this model."""
        call("solution_write", self._handle, model._handle, path)

    def write_basis(self, model: "Model", path: FilePath) -> None:
        call("solution_write_basis", self._handle, model._handle, path)

    def __copy__(self) -> "Solution":
        return self._filled_by("copy", self._handle) if self.status != "unsolved" else self

    def __reduce__(self) -> Any:
        """A solution is stored as its JSON file, which every later release reads."""
        if self.status == "unsolved" and self.column_basis is not None:
            return Solution.from_basis, (self.column_basis, self.row_basis)
        if self.status == "unsolved":
            return Solution.from_point, (self.x, self.row_duals)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "solution.json")
            call("solution_write", self._handle, _blank_model(self._rows, self._columns), path)
            return Solution._from_json, (path.read_bytes(),)

    @classmethod
    def _from_json(cls, text: bytes) -> "Solution":
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "solution.json")
            path.write_bytes(text)
            return cls.read(path)

    def __repr__(self) -> str:
        summary = "a start" if self.status == "unsolved" else f"{self.status}, objective {self.objective}"
        return f"<cerne.Solution: {summary}>"


def _blank_model(rows: int, columns: int) -> Handle:
    model, zeros, nothing = Handle("model"), np.zeros(max(rows, columns)), entries_of("", None, (0, 0))
    call("model_add_columns", model, columns, zeros, zeros, zeros, *nothing)
    call("model_add_rows", model, rows, zeros, zeros, *nothing)
    return model


def _fills(handle: Handle, name: str, *arguments: Any) -> bool:
    try:
        call(f"solution_get_{name}", handle, *arguments)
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


def _basis_codes(statuses: Iterable[str]) -> NDArray[np.int32]:
    codes = {name: code for code, name in enumerate(_BASIS_NAMES)}
    try:
        return np.array([codes[status] for status in statuses], dtype=np.int32)
    except KeyError as error:
        raise ValueError(f"{error} is no basis status; they are {', '.join(_BASIS_NAMES)}") from None


def _ranges(handle: Handle, name: str, count: int) -> Reals | None:
    ends = np.empty((2, count))
    return ends.T if _fills(handle, name, count, *ends) else None
