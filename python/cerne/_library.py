"""Calls into the C library. ctypes releases the GIL for each."""

import ctypes
import functools
import operator
import os
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

Reals = NDArray[np.float64]
FilePath = str | os.PathLike[str]

BY_COLUMN = 1
TRIPLETS = 3
ARGUMENT = 1
OUT_OF_SEQUENCE = 6

_FILE = {"win32": "cerne.dll", "darwin": "libcerne.dylib"}.get(sys.platform, "libcerne.so")
_c = ctypes.CDLL(str(Path(__file__).with_name(_FILE)))
_c.cerne_version.restype = _c.cerne_last_error.restype = _c.cerne_status_name.restype = ctypes.c_char_p


class Error(Exception):
    """A call that the library refused. `code` is its CERNE_ERROR constant."""

    def __init__(self, message: str, code: int = 0) -> None:
        super().__init__(message)
        self.code = code


def version() -> str:
    return str(_c.cerne_version().decode())


@functools.cache
def _functions_of(kind: str) -> tuple[Any, Any]:
    new = getattr(_c, f"cerne_{kind}_new")
    new.restype = ctypes.c_void_p
    return new, getattr(_c, f"cerne_{kind}_free")


class Handle:
    """Owns a model, options, a solution, a tableau or a kernel. Its lock keeps two threads from using it at once."""

    def __init__(self, kind: str, *arguments: "Handle") -> None:
        new, self._free = _functions_of(kind)
        self.pointer: ctypes.c_void_p = ctypes.c_void_p(new(*[argument.pointer for argument in arguments]))
        self.lock = threading.RLock()

    def __del__(self) -> None:
        self._free(self.pointer)

    def __reduce__(self) -> Any:
        raise TypeError("of Cerne's objects, only a Model and a Solution can be pickled")


_buffer_of: Callable[[Any], Any] = (ctypes.c_char * 0).from_buffer


def _address(array: NDArray[Any]) -> Any:
    """The first way is several times quicker, but only for an array that is writable and in C's order."""
    return _buffer_of(array) if array.flags.carray else ctypes.c_void_p(array.ctypes.data)


def _text(argument: FilePath) -> bytes:
    text = os.fsencode(argument)
    if b"\0" in text:
        raise ValueError(f"{argument!r} holds a zero byte")
    return text


def _find_conversion(kind: type) -> Callable[[Any], Any]:
    """What makes an argument of this type one for ctypes."""
    conversions: dict[type, Callable[[Any], Any]] = {
        Handle: operator.attrgetter("pointer"),
        np.ndarray: _address,
        float: ctypes.c_double,
        int: whole,
        str: _text,
        os.PathLike: _text,
    }
    return next((convert for base, convert in conversions.items() if issubclass(kind, base)), lambda same: same)


_conversion: Callable[[type], Callable[[Any], Any]] = functools.cache(_find_conversion)


def call(name: str, *arguments: Any) -> None:
    """Calls cerne_<name>. Locks are taken in one order, so that no two calls wait for each other."""
    locks = sorted([argument.lock for argument in arguments if type(argument) is Handle], key=id)
    converted = [_conversion(type(argument))(argument) for argument in arguments]
    if code := _holding(locks, getattr(_c, "cerne_" + name), converted):
        raise Error(_c.cerne_last_error().decode(errors="replace"), code)


def _holding(locks: list[Any], function: Callable[..., int], arguments: list[Any]) -> int:
    if not locks:
        return function(*arguments)
    with locks.pop():
        return _holding(locks, function, arguments)


def fetch(kind: Any, name: str, *arguments: Any) -> Any:
    """The value that a call leaves in its last argument, which has this ctypes type."""
    result = kind()
    call(name, *arguments, ctypes.byref(result))
    return result.value.decode(errors="replace") if kind is ctypes.c_char_p else result.value


def shape_of(handle: Handle) -> tuple[int, int]:
    """The numbers of rows and of columns of a model."""
    rows, columns = ctypes.c_int32(), ctypes.c_int32()
    # Nearly every method asks, and this cannot fail; so it goes without the general `call`.
    with handle.lock:
        _c.cerne_model_get_size(handle.pointer, ctypes.byref(rows), ctypes.byref(columns), None, None)
    return rows.value, columns.value


def status_name(code: int) -> str:
    return str(_c.cerne_status_name(code).decode())


def whole(number: Any) -> int:
    if type(number) in (bool, np.bool_):
        raise TypeError("an index cannot be True or False; numpy.flatnonzero gives the indices of a mask")
    index = operator.index(number)
    if not -(2**31) <= index < 2**31:
        raise OverflowError(f"{number} does not fit in 32 bits")
    return index


def reals(what: str, values: ArrayLike | None, count: int | None = None) -> Reals:
    """A vector for C. With a `count`, one number stands for that many."""
    if values is None:
        raise TypeError(f"{what} cannot be None; no bound is numpy.inf or -numpy.inf")
    vector = np.asarray(values, dtype=np.float64)
    if vector.ndim > 1 or (vector.ndim == 1 and count is not None and len(vector) != count):
        raise ValueError(f"{what} has shape {vector.shape}, not ({'n' if count is None else count},)")
    if vector.ndim == 1 or count is None:
        return np.ascontiguousarray(vector)
    repeated = np.empty(count)
    repeated.fill(vector)
    return repeated


def entries_of(what: str, matrix: Any, shape: tuple[int, int]) -> tuple[Any, ...]:
    """The five arguments by which C takes a matrix, which may be dense, sparse or None."""
    if matrix is None:
        return TRIPLETS, 0, None, None, None
    matrix = as_matrix(matrix)
    if matrix.shape != shape:
        raise ValueError(f"{what} has shape {matrix.shape}, not {shape}")
    if isinstance(matrix, np.ndarray) and 0 < np.count_nonzero(matrix) == matrix.size:
        rows = np.empty(shape[::-1], dtype=np.int32)
        rows[:] = np.arange(shape[0], dtype=np.int32)
        starts = np.arange(0, whole(matrix.size + 1), shape[0], dtype=np.int32)
        return BY_COLUMN, matrix.size, rows, starts, matrix.ravel("F")
    if isinstance(matrix, np.ndarray):
        places = matrix.T.nonzero()[::-1]
        values = matrix[places]
    else:
        triplets = matrix.tocoo()
        places, values = (triplets.row, triplets.col), reals(what, triplets.data)
    return TRIPLETS, len(values), *(np.ascontiguousarray(indices, dtype=np.int32) for indices in places), values


def as_matrix(matrix: Any) -> Any:
    if not isinstance(matrix, np.ndarray) and scipy.sparse.issparse(matrix):
        return matrix
    dense = np.asarray(matrix, dtype=np.float64)
    return dense if dense.ndim >= 2 else dense.reshape(1, -1)
