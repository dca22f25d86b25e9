"""The costs of a model, or one side of its bounds, to be read and set as an array would be."""

import operator
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import Handle, Reals, call, reals, shape_of

LOWER, UPPER = 1, 2


class Vector:
    """Takes any index that NumPy does. Reading gives a copy, and assigning changes the model."""

    def __init__(self, model: Handle, kind: str, side: int | None) -> None:
        """`kind` is "row" or "column". The costs have no side."""
        self._model, self._kind, self._side = model, kind, side

    def __len__(self) -> int:
        return shape_of(self._model)[self._kind == "column"]

    def _indices(self, key: Any) -> NDArray[np.int32]:
        if isinstance(key, int | np.integer) and not isinstance(key, bool):
            count = len(self)
            if not -count <= key < count:
                raise IndexError(f"{self._kind} {key} is out of range: there are {count}")
            return np.array(operator.index(key) % count, dtype=np.int32)
        return np.asarray(np.arange(len(self), dtype=np.int32)[key])

    def __getitem__(self, key: Any) -> Any:
        indices = self._indices(key)
        first, last = (int(indices.min()), int(indices.max())) if indices.size else (0, -1)
        values = np.empty((2, last + 1 - first))
        if self._side is None:
            call("model_get_costs_from", self._model, first, values.shape[1], values[0])
        else:
            call(f"model_get_{self._kind}_bounds_from", self._model, first, values.shape[1], *values)
        return values[int(self._side == UPPER)][indices - first]

    def __setitem__(self, key: Any, values: ArrayLike) -> None:
        indices = np.ascontiguousarray(self._indices(key)).ravel()
        listed = len(indices), indices, reals("the values", values, len(indices))
        if self._side is None:
            call("model_set_costs_at", self._model, *listed)
        else:
            call(f"model_set_{self._kind}_bounds_at", self._model, self._side, *listed)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Reals:
        return np.asarray(self[:], dtype=dtype)

    def __iter__(self) -> Any:
        return iter(self[:])

    def __repr__(self) -> str:
        return repr(self[:])


class VectorOfModel:
    """The attribute that gives a `Vector`. Assigning to it sets every entry."""

    def __init__(self, kind: str, side: int | None = None) -> None:
        self._kind, self._side = kind, side

    def __get__(self, model: Any, _owner: Any = None) -> Vector:
        if model is None:
            return cast(Vector, self)
        return Vector(model._handle, self._kind, self._side)

    def __set__(self, model: Any, values: ArrayLike) -> None:
        self.__get__(model)[:] = values
