"""Cerne as a solver for CVXPY: `problem.solve(solver=cerne.cvxpy.Solver())`."""

from itertools import groupby
from typing import Any

import numpy as np
import scipy.sparse
from cvxpy import __version__ as cvxpy_version
from cvxpy import settings as keys
from cvxpy.constraints import SOC, ExpCone, PowCone3D
from cvxpy.error import SolverError
from cvxpy.reductions.solution import Solution as CvxpySolution
from cvxpy.reductions.solution import failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from ._library import Error
from ._model import Model
from ._plugin import count_iterations
from ._solution import Solution

if tuple(map(int, cvxpy_version.split(".")[:2])) < (1, 8):
    raise ImportError(f"Cerne needs CVXPY 1.8 or later, and this is {cvxpy_version}")

_STATUSES = {
    "optimal": keys.OPTIMAL,
    "imprecise": keys.OPTIMAL_INACCURATE,
    "infeasible": keys.INFEASIBLE,
    "unbounded": keys.UNBOUNDED,
    "iteration_limit": keys.USER_LIMIT,
    "time_limit": keys.USER_LIMIT,
}


class Solver(ConicSolver):
    """For all convex programs but semidefinite ones. Further arguments of `solve` are Cerne's options."""

    # For a solver that takes bounds, CVXPY derives more, and in 1.10 some cut off the optimum. So bounds come as rows,
    # which presolve turns back.
    BOUNDED_VARIABLES = False
    SUPPORTED_CONSTRAINTS = [*ConicSolver.SUPPORTED_CONSTRAINTS, SOC, ExpCone, PowCone3D]  # noqa: RUF012
    # CVXPY's exponential cone has Cerne's three entries in reverse.
    EXP_CONE_ORDER = [2, 1, 0]  # noqa: RUF012

    def __init__(self, **options: Any) -> None:
        """Options given here hold for every solve. That is the way to set `method`, which CVXPY keeps for itself."""
        super().__init__()
        self._options = options

    # CVXPY keeps a compiled problem only for an equal solver.
    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(type(self))

    def name(self) -> str:
        return "CERNE"

    def import_solver(self) -> None:
        """Importing this module has loaded the library."""

    def supports_quad_obj(self) -> bool:
        return True

    def cite(self, data: Any) -> str:
        return ""

    def solve_via_data(
        self, data: Any, warm_start: bool, verbose: bool, solver_opts: dict[str, Any], solver_cache: Any = None
    ) -> Any:
        """The data has b - Ax in the cones. While A stays, the last model serves again."""
        cache = {} if solver_cache is None else solver_cache
        last, model, solution = cache.get(self.name(), ({}, None, None))
        options = {name: value for name, value in solver_opts.items() if name != "use_quad_obj"}
        if "cutoff" in options or "cutoff" in self._options:
            raise SolverError("cutoff cannot be used here: CVXPY hides the objective's sense and constant from Cerne")
        b, sizes = data[keys.B], data[self.DIMS]
        first = sizes.zero + sizes.nonneg
        try:
            if model is None or not _is_same(last[keys.A], data[keys.A]):
                last, model = {keys.A: data[keys.A].copy()}, _structure(data, sizes)
            if keys.P in data and not (keys.P in last and _is_same(last[keys.P], data[keys.P])):
                model.set_quadratic(scipy.sparse.triu(data[keys.P]))
                last[keys.P] = data[keys.P].copy()
            model.set_costs(data[keys.C])
            lower = np.concatenate([b[: sizes.zero], np.full(sizes.nonneg, -np.inf), -b[first:]])
            model.set_row_bounds(lower, np.concatenate([b[:first], np.full(len(b) - first, np.inf)]))
            start = solution if warm_start else None
            solution = model.solve(start=start, **{"verbose": verbose, **self._options, **options})
        except Error as error:
            raise SolverError(f"Cerne: {error}") from error
        if solution.status not in _STATUSES:
            raise SolverError(f"Cerne ended with the status {solution.status}. {solution.message}")
        cache[self.name()] = last, model, solution if solution.status == "optimal" else None
        return solution

    def invert(self, solution: Solution, inverse_data: Any) -> Any:
        status = _STATUSES[solution.status]
        attributes = {
            keys.SOLVE_TIME: solution.statistics["seconds"],
            keys.NUM_ITERS: count_iterations(solution),
            keys.EXTRA_STATS: solution,
        }
        if status in keys.SOLUTION_PRESENT:
            value, duals = solution.objective + inverse_data[keys.OFFSET], self._duals(solution.row_duals, inverse_data)
            return CvxpySolution(status, value, {inverse_data[self.VAR_ID]: solution.x}, duals, attributes)
        failure = failure_solution(status, attributes)
        if solution.dual_ray is not None:
            failure.dual_vars = self._duals(solution.dual_ray, inverse_data)
        return failure

    def _duals(self, y: Any, inverse_data: Any) -> dict[int, Any]:
        """By constraint, and with CVXPY's signs and order. The equations come first, and then the inequalities."""
        duals, first, sizes = {}, 0, inverse_data[self.DIMS]
        for constraint in inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]:
            part = y[first : first + constraint.size] * (-1 if first < sizes.zero + sizes.nonneg else 1)
            if isinstance(constraint, ExpCone):
                part = part.reshape(-1, 3)[:, ::-1].ravel()
            duals[constraint.id] = part.item() if constraint.size == 1 else part
            first += constraint.size
        return duals


def _is_same(old: Any, new: Any) -> bool:
    old, new = old.tocsc(), new.tocsc()
    parts = "shape", "indptr", "indices", "data"
    return all(np.array_equal(getattr(old, part), getattr(new, part)) for part in parts)


def _structure(data: Any, sizes: Any) -> Model:
    """The model without its objective and its b."""
    model, a, first = Model(), scipy.sparse.csr_array(data[keys.A]), sizes.zero + sizes.nonneg
    model.add_columns(np.zeros(a.shape[1]), -np.inf, np.inf)
    model.add_rows(a[:first])
    cones: list[tuple[str, int, float | None]] = [("second_order", size, None) for size in sizes.soc]
    cones += [("exponential", 3, None)] * sizes.exp
    cones += [("power", 3, alpha) for alpha in sizes.p3d]
    for (cone, size, alpha), run in groupby(cones):
        rows = slice(first, first := first + size * len(list(run)))
        model.add_cones(cone, -a[rows], size=size, alpha=alpha)
    return model
