"""A linear or convex program."""

import ctypes
import warnings
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from ._library import (
    ARGUMENT,
    Error,
    FilePath,
    Handle,
    Reals,
    as_matrix,
    call,
    entries_of,
    fetch,
    reals,
    shape_of,
    status_name,
    whole,
)
from ._running import Log, Progress, run
from ._solution import Solution
from ._state import CONES, load, save
from ._vector import LOWER, UPPER, VectorOfModel

# With no more rows and columns than this, the default method ends before Ctrl-C would be missed.
_SMALL = 500
_SIDES = {LOWER: "lower", UPPER: "upper"}


class Conflict(NamedTuple):
    """Bounds that no point meets together, each as (index, "lower" or "upper"). The status is "infeasible" if none of
    them can be spared."""

    status: str
    rows: list[tuple[int, str]]
    columns: list[tuple[int, str]]


class Relaxation(NamedTuple):
    """With the status "optimal": a copy of the model with its bounds moved, and the weighted sum of those moves."""

    status: str
    total: float
    model: "Model"


def _cones(cone: str, alpha: float | None, size: int | None, count: int) -> tuple[int, float, int, int]:
    """The four arguments by which C takes a run of cones."""
    if cone not in CONES:
        raise Error(f"the cone is {cone!r}; it must be one of {', '.join(CONES)}", ARGUMENT)
    if (alpha is None) == (cone == "power"):
        raise Error("a power cone needs alpha, and no other takes it", ARGUMENT)
    usual = 3 if cone in ("exponential", "power") else count
    return CONES[cone], float(alpha or 0), usual if size is None else whole(size), count


class Model:
    """Minimize or maximize x'Qx/2 + c'x + constant, with bounds on x and on Ax, and perhaps cones and quadratic rows.

    Matrices may be dense or sparse, and one number may stand for a vector of bounds. Indices count from 0.
    Getters return copies.
    """

    # A slip such as `model.costs = ...` must not pass in silence.
    __slots__ = ("__weakref__", "_handle", "_start")

    # Each is indexed and assigned like an array: `model.upper[3] = 0`, and `model.upper = 5` for all.
    cost = VectorOfModel("column")
    lower, upper = VectorOfModel("column", LOWER), VectorOfModel("column", UPPER)
    row_lower, row_upper = VectorOfModel("row", LOWER), VectorOfModel("row", UPPER)

    def __init__(self) -> None:
        self._handle = Handle("model")
        self._start: Handle | None = None

    @classmethod
    def read(cls, path: FilePath) -> "Model":
        """Reads MPS, QPS, CPLEX LP, CBF or DIMACS, plain or gzipped."""
        model = cls()
        call("model_read", model._handle, path)
        for line in fetch(ctypes.c_char_p, "model_get_warnings", model._handle).splitlines():
            warnings.warn(f"{path}: {line}", stacklevel=2)
        return model

    def write(self, path: FilePath) -> None:
        """Writes CPLEX LP if the name ends in .lp, CBF for .cbf, and else MPS."""
        call("model_write", self._handle, path)

    def __copy__(self) -> "Model":
        other = Model()
        call("model_copy", other._handle, self._handle)
        return other

    def __deepcopy__(self, _memo: Any) -> "Model":
        return self.__copy__()

    def __reduce__(self) -> Any:
        return Model, (), save(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        load(self, state)

    def add_columns(
        self, costs: ArrayLike, lower: ArrayLike = 0, upper: ArrayLike = np.inf, matrix: Any = None
    ) -> None:
        """`matrix` has their entries in the rows that there are."""
        costs = reals("costs", costs)
        bounds = reals("lower", lower, len(costs)), reals("upper", upper, len(costs))
        entries = entries_of("matrix", matrix, (self.shape[0], len(costs)))
        call("model_add_columns", self._handle, len(costs), costs, *bounds, *entries)

    def add_rows(self, matrix: Any, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> None:
        """`matrix` has their entries in the columns that there are."""
        matrix = as_matrix(matrix)
        count = int(matrix.shape[0])
        bounds = reals("lower", lower, count), reals("upper", upper, count)
        call("model_add_rows", self._handle, count, *bounds, *entries_of("matrix", matrix, (count, self.shape[1])))

    def add_cones(
        self, cone: str, matrix: Any, constants: ArrayLike = 0, *, size: int | None = None, alpha: float | None = None
    ) -> None:
        """Appends the rows of `matrix`, and asks that `matrix @ x + constants` lie in a cone.

        `cone` is "second_order", "rotated", "exponential" or "power". With `size`, each run of so many rows is a cone
        of its own.
        """
        matrix = as_matrix(matrix)
        count = int(matrix.shape[0])
        constants, entries = reals("constants", constants, count), entries_of("matrix", matrix, (count, self.shape[1]))
        call("model_add_cones", self._handle, *_cones(cone, alpha, size, count), constants, *entries)

    def add_column_cones(
        self, cone: str, columns: Iterable[int], *, size: int | None = None, alpha: float | None = None
    ) -> None:
        """The same for columns that there are, which keep their bounds."""
        indices = np.array([whole(column) for column in columns], dtype=np.int32)
        call("model_add_column_cones", self._handle, *_cones(cone, alpha, size, len(indices)), indices)

    def delete_rows(self, rows: Iterable[int]) -> None:
        self._delete("rows", rows)

    def delete_columns(self, columns: Iterable[int]) -> None:
        self._delete("columns", columns)

    def _delete(self, kind: str, lines: Iterable[int]) -> None:
        indices = np.array([whole(line) for line in lines], dtype=np.int32)
        # The last solution keeps what it has, so the start that loses these is a copy.
        start = self._start and Handle("solution")
        if start:
            call("solution_copy", start, self._start)
        call(f"model_delete_{kind}", self._handle, len(indices), indices, start)
        self._start = start

    def set_costs(self, costs: ArrayLike, first: int | None = None) -> None:
        """Sets those of the columns from `first` on."""
        start, costs = self._first("column", first, "cost", costs), reals("costs", costs)
        call("model_set_costs", self._handle, start, len(costs), costs)

    def set_column_bounds(self, lower: ArrayLike, upper: ArrayLike, first: int | None = None) -> None:
        self._set_bounds("column", self._first("column", first, "bounds", lower, upper), lower, upper)

    def set_row_bounds(self, lower: ArrayLike, upper: ArrayLike, first: int | None = None) -> None:
        self._set_bounds("row", self._first("row", first, "bounds", lower, upper), lower, upper)

    def _first(self, kind: str, first: int | None, what: str, *values: ArrayLike) -> int:
        if first is None and not any(map(np.ndim, values)) and self.shape[kind == "column"] > 1:
            advice = f"give a value for each {kind} to set all, or pass first=0"
            warnings.warn(f"this sets the {what} of {kind} 0 only; {advice}", stacklevel=3)
        return whole(0 if first is None else first)

    def _set_bounds(self, kind: str, first: int, lower: ArrayLike, upper: ArrayLike) -> None:
        count = np.broadcast(lower, upper).size
        bounds = reals("lower", lower, count), reals("upper", upper, count)
        call(f"model_set_{kind}_bounds", self._handle, first, count, *bounds)

    def set_integrality(self, integrality: ArrayLike, first: int | None = None) -> None:
        """Marks the columns from `first` on as integer (1) or continuous (0)."""
        first = self._first("column", first, "integrality", integrality)
        marks = reals("integrality", np.ravel(integrality))
        if not np.isin(marks, (0, 1)).all():
            raise Error("the integrality of a column must be 0 or 1", ARGUMENT)
        call("model_set_integrality", self._handle, first, len(marks), marks.astype(np.int32))

    def set_coefficient(self, row: int, column: int, value: float) -> None:
        call("model_set_coefficient", self._handle, whole(row), whole(column), float(value))

    def set_matrix(self, matrix: Any) -> None:
        """Replaces A by a matrix of the same shape."""
        call("model_set_matrix", self._handle, *entries_of("matrix", matrix, self.shape))

    def set_quadratic(self, matrix: Any) -> None:
        """Q, whole or as one triangle. None makes the objective linear."""
        call("model_set_quadratic", self._handle, *entries_of("matrix", matrix, (self.shape[1],) * 2))

    def set_row_quadratic(self, row: int, matrix: Any) -> None:
        """Makes the row a'x + x'Qx/2, with Q whole or as one triangle. None makes it linear again."""
        call("model_set_row_quadratic", self._handle, whole(row), *entries_of("matrix", matrix, (self.shape[1],) * 2))

    @property
    def maximize(self) -> bool:
        return bool(fetch(ctypes.c_int32, "model_get_sense", self._handle) < 0)

    @maximize.setter
    def maximize(self, value: bool) -> None:
        call("model_set_sense", self._handle, -1 if value else 1)

    @property
    def constant(self) -> float:
        return float(fetch(ctypes.c_double, "model_get_constant", self._handle))

    @constant.setter
    def constant(self, value: float) -> None:
        call("model_set_constant", self._handle, float(value))

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return shape_of(self._handle)

    def _vectors(self, name: str, count: int, length: int) -> Reals:
        vectors = np.empty((count, length))
        call(f"model_get_{name}", self._handle, length, *vectors)
        return vectors

    def costs(self) -> Reals:
        return self._vectors("costs", 1, self.shape[1]).ravel()

    def column_bounds(self) -> Reals:
        """The lower bounds and the upper, as the two rows of an array."""
        return self._vectors("column_bounds", 2, self.shape[1])

    def row_bounds(self) -> Reals:
        return self._vectors("row_bounds", 2, self.shape[0])

    def integrality(self) -> NDArray[np.bool_]:
        marks = np.empty(self.shape[1], dtype=np.int32)
        call("model_get_integrality", self._handle, 0, len(marks), marks)
        return marks.astype(np.bool_)

    def matrix(self) -> Any:
        """A, as a sparse array by column."""
        return self._sparse("matrix", self.shape)

    def quadratic(self) -> Any:
        """Q, whole."""
        return self._sparse("quadratic", (self.shape[1],) * 2)

    def _sparse(self, name: str, shape: tuple[int, int]) -> Any:
        sizes = {"matrix": ctypes.c_int32(), "quadratic": ctypes.c_int32()}
        call("model_get_size", self._handle, None, None, *map(ctypes.byref, sizes.values()))
        places, values = np.empty((2, sizes[name].value), np.int32), np.empty(sizes[name].value)
        call("model_get_" + name, self._handle, len(values), *places, values)
        return scipy.sparse.csc_array((values, tuple(places)), shape=shape)

    def column_names(self) -> list[str]:
        return [fetch(ctypes.c_char_p, "model_get_column_name", self._handle, j) for j in range(self.shape[1])]

    def row_names(self) -> list[str]:
        return [fetch(ctypes.c_char_p, "model_get_row_name", self._handle, i) for i in range(self.shape[0])]

    def set_column_names(self, names: Iterable[str], first: int = 0) -> None:
        """Names the columns from `first` on."""
        self._set_names("column", names, first)

    def set_row_names(self, names: Iterable[str], first: int = 0) -> None:
        self._set_names("row", names, first)

    def _set_names(self, kind: str, names: Iterable[str], first: int) -> None:
        listed, count = list(names), self.shape[kind == "column"]
        if isinstance(names, str) or not all(isinstance(name, str) and "\0" not in name for name in listed):
            raise TypeError("the names must be a list of strings, without zero bytes")
        if not 0 <= whole(first) <= count - len(listed):
            raise Error(f"{len(listed)} names from {kind} {first} on are out of range: there are {count}", ARGUMENT)
        for k, name in enumerate([name.encode() for name in listed], first):
            call(f"model_set_{kind}_name", self._handle, k, name)

    def find_column(self, name: str) -> int:
        return int(fetch(ctypes.c_int32, "model_find_column", self._handle, name))

    def find_row(self, name: str) -> int:
        return int(fetch(ctypes.c_int32, "model_find_row", self._handle, name))

    def solve(
        self,
        *,
        warm: bool = False,
        start: Solution | None = None,
        verbose: bool = False,
        log: Log | None = None,
        progress: Progress | None = None,
        **options: Any,
    ) -> Solution:
        """Solves with these options, from `start`; or with `warm`, from this model's last solution if there is one.

        `log` gets each line that `verbose` would print. `progress` gets the numbers of each iteration, and stops the
        solve by returning True.
        """
        if not isinstance(start, Solution | None):
            raise TypeError("a start is a Solution; see Solution.from_point and Solution.from_basis")
        solution, shape = Handle("solution"), self.shape
        origin = start._handle if start else (warm and self._start) or solution
        is_brief = sum(shape) <= _SMALL and "method" not in options
        options.update(verbose=verbose, log=log, progress=progress)
        model = self._apart_from_callbacks(options)
        run(lambda settings: call("solve_from", model, settings, origin, solution), options, is_brief)
        self._start = solution
        return Solution(solution, shape)

    def _apart_from_callbacks(self, options: dict[str, Any]) -> Handle:
        """A callback could change this model while the library reads it."""
        return (self.__copy__() if options.get("log") or options.get("progress") else self)._handle

    def find_conflict(self, **options: Any) -> Conflict:
        """Finds bounds of an infeasible model that conflict. It takes the options and callbacks of `solve`."""
        status, (rows, columns) = ctypes.c_int32(), (np.empty(count, dtype=np.int32) for count in self.shape)
        outputs = ctypes.byref(status), len(rows), rows, len(columns), columns
        model = self._apart_from_callbacks(options)
        run(lambda settings: call("find_conflict", model, settings, *outputs), options)
        return Conflict(status_name(status.value), _members(rows), _members(columns))

    def relax(
        self, row_weights: ArrayLike = 1, lower_weights: ArrayLike = 1, upper_weights: ArrayLike = 1, **options: Any
    ) -> Relaxation:
        """Finds the least weighted sum of moves of the bounds that makes the model feasible. A weight of inf holds its
        bound. This model stays as it is."""
        relaxed, (rows, columns), status, total = self.__copy__(), self.shape, ctypes.c_int32(), ctypes.c_double()
        weights = rows, reals("row_weights", row_weights, rows), columns
        weights_of_bounds = (
            reals("lower_weights", lower_weights, columns),
            reals("upper_weights", upper_weights, columns),
        )
        arguments = ctypes.byref(status), ctypes.byref(total), *weights, *weights_of_bounds
        run(lambda settings: call("model_relax", relaxed._handle, settings, *arguments), options)
        return Relaxation(status_name(status.value), total.value, relaxed)


def _members(codes: NDArray[np.int32]) -> list[tuple[int, str]]:
    return [(k, name) for k in np.flatnonzero(codes).tolist() for side, name in _SIDES.items() if codes[k] & side]
