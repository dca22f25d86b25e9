"""What the solvers for the modelling tools share."""

import contextlib
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import scipy.sparse

from ._library import FilePath, Reals
from ._solution import Solution


def sparse_rows(rows: Sequence[tuple[Iterable[int], Iterable[float]]], columns: int) -> Any:
    """The matrix whose rows have these indices and values."""
    indices: list[int] = []
    values: list[float] = []
    starts = [0]
    for of_row, entries in rows:
        indices.extend(of_row)
        values.extend(entries)
        starts.append(len(indices))
    return scipy.sparse.csr_array((np.array(values, float), np.array(indices, int), starts), shape=(len(rows), columns))


def bounds(pairs: Iterable[tuple[float | None, float | None]]) -> Reals:
    """The lower bounds and the upper, where None is no bound."""
    limits = [(-np.inf if lower is None else lower, np.inf if upper is None else upper) for lower, upper in pairs]
    return np.array(limits, dtype=np.float64).reshape(-1, 2).T


def with_crossover(options: dict[str, Any], is_linear: bool) -> dict[str, Any]:
    """The other solvers of these tools end an LP at a vertex, and their users count on that."""
    return {"crossover": is_linear, **options}


@contextlib.contextmanager
def log_to(path: FilePath | None) -> Iterator[dict[str, Any]]:
    """The option that writes the log to this file, if there is one."""
    if not path:
        yield {}
        return
    with open(path, "w", encoding="utf-8") as file:
        yield {"log": lambda line: print(line, file=file, flush=True)}


def refusal_of_integers(name: str, remedy: str) -> str:
    return f"Cerne does not solve integer programs, and {name} is integer; {remedy} solves the continuous relaxation"


def count_iterations(solution: Solution) -> int:
    kinds = "iterations", "first_order_iterations", "simplex_iterations", "crossover_pivots"
    return int(sum(solution.statistics[kind] for kind in kinds))
