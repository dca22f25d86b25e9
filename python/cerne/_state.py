"""A model as plain data, for pickling. A later release must go on reading these keys."""

import ctypes
import json
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse

from ._library import fetch

if TYPE_CHECKING:
    from ._model import Model

CONES = {"second_order": 1, "rotated": 2, "exponential": 3, "power": 4}


def _unless_default(names: list[str], letter: str) -> list[str]:
    return names if any(name != f"{letter}{k}" for k, name in enumerate(names, 1)) else []


def _arrays(matrix: Any) -> tuple[Any, ...]:
    return matrix.data, matrix.indices, matrix.indptr


def save(model: "Model") -> dict[str, Any]:
    return {
        "maximize": model.maximize,
        "constant": model.constant,
        "costs": model.costs(),
        "column_bounds": model.column_bounds(),
        "row_bounds": model.row_bounds(),
        "matrix": _arrays(model.matrix()),
        "quadratic": _arrays(model.quadratic()),
        "integrality": model.integrality(),
        "column_names": _unless_default(model.column_names(), "C"),
        "row_names": _unless_default(model.row_names(), "R"),
        **json.loads(fetch(ctypes.c_char_p, "model_get_nonlinear", model._handle)),
    }


def load(model: "Model", state: dict[str, Any]) -> None:
    """Into an empty model."""
    (lower, upper), columns, first = state["row_bounds"], len(state["costs"]), 0
    model.add_columns(state["costs"], *state["column_bounds"])
    kinds = {code: name for name, code in CONES.items()}
    # The rows come without entries, as the cones among them must be added in their places.
    for code, alpha, rows in state["row_cones"]:
        model.add_rows(scipy.sparse.coo_array((rows[0] - first, columns)))
        model.add_cones(kinds[code], scipy.sparse.coo_array((len(rows), columns)), alpha=alpha or None)
        first = rows[-1] + 1
    model.add_rows(scipy.sparse.coo_array((len(lower) - first, columns)))
    model.row_lower, model.row_upper = lower, upper
    model.set_matrix(scipy.sparse.csc_array(state["matrix"], shape=model.shape))
    model.set_quadratic(scipy.sparse.csc_array(state["quadratic"], shape=(columns, columns)))
    for code, alpha, members in state["column_cones"]:
        model.add_column_cones(kinds[code], members, alpha=alpha or None)
    for row, entries in state["quadratic_rows"]:
        i, j, values = map(np.array, zip(*entries, strict=True))
        model.set_row_quadratic(row, scipy.sparse.coo_array((values, (i, j)), shape=(columns, columns)))
    model.set_integrality(state["integrality"])
    model.set_column_names(state["column_names"])
    model.set_row_names(state["row_names"])
    model.maximize, model.constant = state["maximize"], state["constant"]
