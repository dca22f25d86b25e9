"""Cerne as a solver for CVXPY: `problem.solve(solver=cerne.cvxpy.Solver())`."""

from itertools import groupby
from typing import Any

import numpy as np
import scipy.sparse
from cvxpy import __version__ as cvxpy_version
from cvxpy import settings as keys
from cvxpy.constraints import SOC, ExpCone, PowCone3D
from cvxpy.reductions.solution import Solution as CvxpySolution
from cvxpy.reductions.solution import failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from ._model import Model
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
    ) -> Solution:
        """The data has b - Ax in the cones."""
        model, a, b, sizes = Model(), scipy.sparse.csr_array(data[keys.A]), data[keys.B], data[self.DIMS]
        model.add_columns(data[keys.C], -np.inf, np.inf)
        if keys.P in data:
            model.set_quadratic(scipy.sparse.triu(data[keys.P]))
        first = sizes.zero + sizes.nonneg
        model.add_rows(a[:first], np.r_[b[: sizes.zero], np.full(sizes.nonneg, -np.inf)], b[:first])
        cones: list[tuple[str, int, float | None]] = [("second_order", size, None) for size in sizes.soc]
        cones += [("exponential", 3, None)] * sizes.exp
        cones += [("power", 3, alpha) for alpha in sizes.p3d]
        for (cone, size, alpha), run in groupby(cones):
            rows = slice(first, first := first + size * len(list(run)))
            model.add_cones(cone, -a[rows], b[rows], size=size, alpha=alpha)
        options = {name: value for name, value in solver_opts.items() if name != "use_quad_obj"}
        return model.solve(verbose=verbose, **options)

    def invert(self, solution: Solution, inverse_data: Any) -> Any:
        status = _STATUSES.get(solution.status, keys.SOLVER_ERROR)
        attributes = {
            keys.SOLVE_TIME: solution.statistics["seconds"],
            keys.NUM_ITERS: int(solution.statistics["iterations"]),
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
