"""Cerne as a solver for CVXPY: `problem.solve(solver=cerne.cvxpy.Solver())`."""

from typing import Any

import numpy as np
import scipy.sparse
from cvxpy import __version__ as cvxpy_version
from cvxpy import settings as keys
from cvxpy.reductions.solution import Solution as CvxpySolution
from cvxpy.reductions.solution import failure_solution
from cvxpy.reductions.solvers.qp_solvers.qp_solver import QpSolver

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


class Solver(QpSolver):
    """For linear and convex quadratic programs. Further arguments of `solve` are Cerne's options."""

    # For a solver that takes bounds, CVXPY derives more, and in 1.10 some cut off the optimum. So bounds come as rows,
    # which presolve turns back.
    BOUNDED_VARIABLES = False

    def name(self) -> str:
        return "CERNE"

    def import_solver(self) -> None:
        """Importing this module has loaded the library."""

    def cite(self, data: Any) -> str:
        return ""

    def solve_via_data(
        self, data: Any, warm_start: bool, verbose: bool, solver_opts: dict[str, Any], solver_cache: Any = None
    ) -> Solution:
        model = Model()
        model.add_columns(data[keys.Q], -np.inf, np.inf)
        model.set_quadratic(scipy.sparse.triu(data[keys.P]))
        model.add_rows(data[keys.A], data[keys.B], data[keys.B])
        model.add_rows(data[keys.F], upper=data[keys.G])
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
            return CvxpySolution(status, value, {self.VAR_ID: solution.x}, duals, attributes)
        failure = failure_solution(status, attributes)
        if solution.dual_ray is not None:
            failure.dual_vars = self._duals(solution.dual_ray, inverse_data)
        return failure

    def _duals(self, y: Any, inverse_data: Any) -> dict[int, Any]:
        """By constraint, and with CVXPY's sign. The equations come first."""
        duals, first = {}, 0
        for constraint in inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]:
            part = -y[first : first + constraint.size]
            duals[constraint.id] = part if constraint.size > 1 else part.item()
            first += constraint.size
        return duals
