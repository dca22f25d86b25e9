"""scipy.optimize.linprog, solved by Cerne."""

import numbers
import warnings
from typing import Any

import numpy as np
import scipy.sparse
from scipy.optimize import OptimizeResult, OptimizeWarning

from ._library import Error, Reals
from ._model import Model
from ._running import option_names
from ._solution import Solution

_VERTEX, _SIMPLEX = {"crossover": "on"}, {"method": "simplex"}
_METHODS: dict[str, dict[str, Any]] = {
    **dict.fromkeys(("highs", "highs-ipm"), _VERTEX),
    **dict.fromkeys(("highs-ds", "simplex", "revised simplex"), _SIMPLEX),
    "interior-point": {},
}
# SciPy's names for Cerne's options.
_RENAMED = {
    "maxiter": "iteration_limit",
    "tol": "tolerance",
    "ipm_optimality_tolerance": "tolerance",
    "primal_feasibility_tolerance": "feasibility_tolerance",
}
_CODES = {"optimal": 0, "iteration_limit": 1, "time_limit": 1, "infeasible": 2, "unbounded": 3}
_NUMERICAL_DIFFICULTY = 4
_MOST_ITERATIONS = 2_000_000_000
_LEAST_TOLERANCE = 1e-14
_INFINITE = 1e20


def linprog(
    c: Any,
    A_ub: Any = None,
    b_ub: Any = None,
    A_eq: Any = None,
    b_eq: Any = None,
    bounds: Any = (0, None),
    method: str = "highs",
    callback: Any = None,
    options: dict[str, Any] | None = None,
    x0: Any = None,
    integrality: Any = None,
) -> OptimizeResult:
    """Minimizes c @ x with A_ub @ x <= b_ub, A_eq @ x == b_eq and the bounds, as scipy.optimize.linprog does."""
    if method.lower() not in _METHODS:
        raise ValueError(f"Unknown solver '{method}'")
    if callback is not None:
        raise NotImplementedError("Cerne's linprog does not support callbacks")
    if np.any(integrality):
        raise NotImplementedError("Cerne has no integer variables")
    if x0 is not None:
        warnings.warn("x0 is not used", OptimizeWarning, stacklevel=2)
    costs = _vector("c", c)
    if not len(costs):
        raise ValueError("c must have at least one entry")
    (below, limits), (equal, sides) = _rows("ub", A_ub, b_ub, len(costs)), _rows("eq", A_eq, b_eq, len(costs))
    lower, upper = _bounds(bounds, len(costs))
    settings = _METHODS[method.lower()] | _settings(options or {})
    if np.any(np.r_[lower, -upper, -limits, abs(sides)] >= _INFINITE):
        return _result_without_point(_CODES["infeasible"], "infeasible: a bound leaves no finite value", 0)
    # As in HiGHS, an infinite cost holds its column at the bound that it favours.
    is_held, favoured = abs(costs) >= _INFINITE, np.where(costs > 0, lower, upper)
    is_held &= lower <= upper
    unheld = _result_without_point(_NUMERICAL_DIFFICULTY, "a column with a cost of 1e20 cannot stay at its bound", 0)
    if np.any(abs(favoured[is_held]) >= _INFINITE):
        return unheld
    try:
        model, finite_costs = Model(), np.where(abs(costs) < _INFINITE, costs, 0)
        model.add_columns(finite_costs, np.where(is_held, favoured, lower), np.where(is_held, favoured, upper))
        model.add_rows(below, upper=limits)
        model.add_rows(equal, sides, sides)
        solution = model.solve(**settings)
    except Error as error:
        raise ValueError(str(error)) from error
    if is_held.any():
        if solution.status == "infeasible":
            return unheld
        solution.objective += float(costs[is_held] @ favoured[is_held])
        solution.reduced_costs += costs - finite_costs
    return _result(solution, limits, sides, lower, upper)


def _numbers(name: str, values: Any) -> Reals:
    try:
        return np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} must hold numbers: {error}") from error


def _vector(name: str, values: Any) -> Reals:
    vector = np.atleast_1d(_numbers(name, [] if values is None else values).squeeze())
    if vector.ndim != 1 or not np.isfinite(vector).all():
        raise ValueError(f"{name} must be a vector of finite numbers")
    return vector


def _rows(kind: str, matrix: Any, sides: Any, columns: int) -> tuple[Any, Reals]:
    if not scipy.sparse.issparse(matrix):
        matrix = np.empty((0, columns)) if matrix is None else _numbers(f"A_{kind}", matrix)
    sides = _vector(f"b_{kind}", sides)
    if matrix.shape != (len(sides), columns):
        raise ValueError(f"A_{kind} has shape {matrix.shape}, but b_{kind} and c ask for {(len(sides), columns)}")
    return matrix, sides


def _bounds(bounds: Any, columns: int) -> tuple[Reals, Reals]:
    """One pair stands for every column, and None for no bound."""
    pairs = np.array((0, None) if bounds is None or not np.size(bounds) else bounds, dtype=np.float64)
    if pairs.shape != (columns, 2) and pairs.shape not in ((2,), (1, 2), (2, 1)):
        raise ValueError(f"bounds has shape {pairs.shape}, and must be one pair or {columns} pairs")
    lower, upper = np.broadcast_to(pairs.reshape(-1, 2), (columns, 2)).T
    return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)


def _settings(options: dict[str, Any]) -> dict[str, Any]:
    known, given = option_names(), {_RENAMED.get(name, name): value for name, value in options.items()}
    if unknown := [name for name in given if name not in (*known, "disp")]:
        warnings.warn(f"Unknown solver options: {', '.join(unknown)}", OptimizeWarning, stacklevel=3)
    settings = {name: value for name, value in given.items() if name in known and value is not None}
    if isinstance(limit := settings.get("iteration_limit"), numbers.Real):
        settings["iteration_limit"] = int(min(float(limit), _MOST_ITERATIONS))
    for name in ("tolerance", "feasibility_tolerance"):
        if isinstance(tolerance := settings.get(name), numbers.Real) and 0 < float(tolerance) < _LEAST_TOLERANCE:
            settings[name] = _LEAST_TOLERANCE
    return settings | {"verbose": bool(given.get("disp"))}


def _result_without_point(code: int, message: str, iterations: int) -> OptimizeResult:
    parts = {name: OptimizeResult(residual=None, marginals=None) for name in ("ineqlin", "eqlin", "lower", "upper")}
    summary = {"status": code, "success": code == 0, "message": message, "nit": iterations, "crossover_nit": 0}
    return OptimizeResult(x=None, fun=None, slack=None, con=None, **summary, **parts)


def _result(solution: Solution, limits: Reals, sides: Reals, lower: Reals, upper: Reals) -> OptimizeResult:
    code, counts = _CODES.get(solution.status, _NUMERICAL_DIFFICULTY), solution.statistics
    message = f"{solution.status}: {solution.message}" if solution.message else solution.status
    iterations = counts["iterations"] + counts["simplex_iterations"] or counts["first_order_iterations"]
    result = _result_without_point(code, message, int(iterations))
    if solution.status in ("infeasible", "unbounded"):
        return result
    (below, equal), (of_below, of_equal) = (
        np.split(values, [len(limits)]) for values in (solution.row_activities, solution.row_duals)
    )
    x, z = solution.x, solution.reduced_costs
    result.update(x=x, fun=solution.objective, slack=limits - below, con=sides - equal)
    result.crossover_nit = int(counts["crossover_pivots"])
    result.ineqlin.update(residual=result.slack, marginals=of_below)
    result.eqlin.update(residual=result.con, marginals=of_equal)
    result.lower.update(residual=x - lower, marginals=np.maximum(z, 0))
    result.upper.update(residual=upper - x, marginals=np.minimum(z, 0))
    return result
