"""Calls into the C library. ctypes releases the GIL for each."""

import contextlib
import ctypes
import operator
import os
import threading
import weakref
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

Reals = NDArray[np.float64]
FilePath = str | os.PathLike[str]

TRIPLETS = 3
ARGUMENT = 1
OUT_OF_SEQUENCE = 6

_c = ctypes.CDLL(str(Path(__file__).with_name("libcerne.so")))
_c.cerne_version.restype = _c.cerne_last_error.restype = ctypes.c_char_p


class Error(Exception):
    """A call that the library refused. `code` is its CERNE_ERROR constant."""

    def __init__(self, message: str, code: int = 0) -> None:
        super().__init__(message)
        self.code = code


def version() -> str:
    return str(_c.cerne_version().decode())


class Handle:
    """Owns a model, options, a solution or a kernel. Its lock keeps two threads from using it at once."""

    def __init__(self, kind: str, *arguments: "Handle") -> None:
        new = getattr(_c, f"cerne_{kind}_new")
        new.restype = ctypes.c_void_p
        self.pointer: ctypes.c_void_p = ctypes.c_void_p(new(*(argument.pointer for argument in arguments)))
        self.lock = threading.RLock()
        # At exit another thread may still be solving with it.
        weakref.finalize(self, getattr(_c, f"cerne_{kind}_free"), self.pointer).atexit = False

    def __reduce__(self) -> Any:
        raise TypeError("a Cerne object cannot be pickled; write it to a file")


def _for_c(argument: Any) -> Any:
    if isinstance(argument, Handle):
        return argument.pointer
    if isinstance(argument, np.ndarray):
        return ctypes.c_void_p(argument.ctypes.data)
    if isinstance(argument, float):
        return ctypes.c_double(argument)
    if isinstance(argument, int):
        return whole(argument)
    if isinstance(argument, str | os.PathLike):
        text = os.fsencode(argument)
        if b"\0" in text:
            raise ValueError(f"{argument!r} holds a zero byte")
        return text
    return argument


def call(name: str, *arguments: Any) -> None:
    """Calls cerne_<name>. Locks are taken in one order, so that no two calls wait for each other."""
    with contextlib.ExitStack() as held:
        for handle in sorted((argument for argument in arguments if isinstance(argument, Handle)), key=id):
            held.enter_context(handle.lock)
        code = getattr(_c, f"cerne_{name}")(*map(_for_c, arguments))
    if code:
        raise Error(_c.cerne_last_error().decode(errors="replace"), code)


def fetch(kind: Any, name: str, *arguments: Any) -> Any:
    """The value that a call leaves in its last argument, which has this ctypes type."""
    result = kind()
    call(name, *arguments, ctypes.byref(result))
    return result.value.decode(errors="replace") if kind is ctypes.c_char_p else result.value


def whole(number: Any) -> int:
    if isinstance(number, bool):
        raise TypeError("an index cannot be True or False; numpy.flatnonzero gives the indices of a mask")
    if not -(2**31) <= operator.index(number) < 2**31:
        raise OverflowError(f"{number} does not fit in 32 bits")
    return operator.index(number)


def reals(what: str, values: ArrayLike | None, count: int | None = None) -> Reals:
    """A vector for C. With a `count`, one number stands for that many."""
    if values is None:
        raise TypeError(f"{what} cannot be None; no bound is numpy.inf or -numpy.inf")
    vector = np.asarray(values, dtype=np.float64)
    if vector.ndim > 1 or (vector.ndim == 1 and count is not None and len(vector) != count):
        raise ValueError(f"{what} has shape {vector.shape}, not ({'n' if count is None else count},)")
    return np.ascontiguousarray(vector if count is None else np.broadcast_to(vector, count))


def triplets(what: str, matrix: Any, shape: tuple[int, int]) -> tuple[Any, ...]:
    """The five arguments by which C takes a matrix, which may be dense, sparse or None."""
    entries = scipy.sparse.coo_array(shape if matrix is None else as_matrix(matrix))
    if entries.shape != shape:
        raise ValueError(f"{what} has shape {entries.shape}, not {shape}")
    rows, columns = (np.ascontiguousarray(indices, dtype=np.int32) for indices in (entries.row, entries.col))
    return TRIPLETS, int(entries.nnz), rows, columns, reals(what, entries.data)


def as_matrix(matrix: Any) -> Any:
    return matrix if scipy.sparse.issparse(matrix) else np.atleast_2d(np.asarray(matrix, dtype=np.float64))
