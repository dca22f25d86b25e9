"""The costs of a model, or one side of its bounds, as an array."""

import functools
from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from ._library import Handle, Reals, call, reals, shape_of

LOWER, UPPER = 1, 2


def _unless_attached(name: str) -> Callable[["Vector", Any], Any]:
    """Python then falls back on the plain operator, so `model.cost *= 2` assigns a new array to the attribute."""
    return lambda self, other: NotImplemented if self._set else getattr(np.ndarray, name)(self, other)


class Vector(np.ndarray[Any, np.dtype[np.float64]]):
    """The values at the time of reading. Assigning to an index also changes the model; any other change is refused.

    The same holds for a slice of it. Other arrays that are derived from it are not attached to the model.
    """

    _set: Callable[..., None] | None = None
    __iadd__, __isub__, __imul__ = map(_unless_attached, ("__iadd__", "__isub__", "__imul__"))
    __itruediv__, __ipow__ = map(_unless_attached, ("__itruediv__", "__ipow__"))

    def __getitem__(self, key: Any) -> Any:
        part = np.asarray(self)[key]
        if not (setter := self._set):
            return part
        if not isinstance(key, slice):
            return part.copy()
        values, places = self._values[key], np.arange(len(self), dtype=np.int32)[key]
        return values.view(Vector)._attach(values, lambda count, indices, new: setter(count, places[indices], new))

    def __setitem__(self, key: Any, values: Any) -> None:
        if not self._set:
            return super().__setitem__(key, values)
        is_one = isinstance(key, int | np.integer) and not isinstance(key, bool)
        indices = np.array([range(len(self))[key]] if is_one else np.arange(len(self))[key], dtype=np.int32).ravel()
        values = reals("the values", values, len(indices))
        self._set(len(indices), indices, values)
        self._values[indices] = values

    def __repr__(self) -> str:
        return repr(np.asarray(self))

    def __reduce__(self) -> Any:
        return np.array(self).__reduce__()

    def _attach(self, values: Reals, setter: Callable[..., None]) -> "Vector":
        self._values, self._set, self.flags.writeable = values, setter, False
        return self


class VectorOfModel:
    """The attribute that gives a `Vector`. Assigning to it sets every entry."""

    def __init__(self, kind: str, side: int | None = None) -> None:
        """`kind` is "row" or "column". The costs have no side."""
        self._kind, self._side = kind, side

    def __get__(self, model: Any, _owner: Any = None) -> Vector:
        if model is None:
            return cast(Vector, self)
        handle: Handle = model._handle
        both = np.empty((2, shape_of(handle)[self._kind == "column"]))
        if self._side is None:
            call("model_get_costs", handle, both.shape[1], both[0])
            setter = functools.partial(call, "model_set_costs_at", handle)
        else:
            call(f"model_get_{self._kind}_bounds", handle, both.shape[1], *both)
            setter = functools.partial(call, f"model_set_{self._kind}_bounds_at", handle, self._side)
        values = both[int(self._side == UPPER)]
        return cast(Vector, values.view(Vector))._attach(values, setter)

    def __set__(self, model: Any, values: ArrayLike) -> None:
        self.__get__(model)[:] = values
