"""Cerne as a solver for PuLP: `problem.solve(cerne.pulp.Solver())`."""

from typing import Any

import pulp

from ._library import Error
from ._model import Model
from ._plugin import bounds, log_to, refusal_of_integers, sparse_rows, with_crossover

_STATUSES = {
    "optimal": (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    "infeasible": (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
    "unbounded": (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
}
# PuLP's other solvers take these for integer programs and for their files.
_IDLE_KEYWORDS = ("gapRel", "gapAbs", "warmStart", "keepFiles")


class Solver(pulp.LpSolver):
    """`mip=False` solves the continuous relaxation. Further keywords are Cerne's options.

    `pi`, `dj` and `slack` have the signs that PuLP's `HiGHS` gives them. Afterwards `problem.solverModel` is the
    `cerne.Solution`.
    """

    name = "CERNE"

    def __init__(self, mip: bool = True, msg: bool = True, timeLimit: float | None = None, **options: Any) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, **options)

    def available(self) -> bool:
        return True

    def copy(self) -> "Solver":
        return Solver(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, problem: Any, **options: Any) -> int:
        variables, constraints = problem.variables(), list(_constraints(problem))
        integer = next((variable for variable in variables if variable.cat == pulp.LpInteger), None)
        if self.mip and integer is not None:
            raise pulp.PulpSolverError(refusal_of_integers(integer.name, "mip=False"))
        limit = {} if self.timeLimit is None else {"time_limit": self.timeLimit}
        settings = with_crossover({"verbose": self.msg, **limit, **self.optionsDict, **options}, is_linear=True)
        settings = {name: value for name, value in settings.items() if name not in _IDLE_KEYWORDS}
        try:
            with log_to(settings.pop("logPath", None)) as log:
                problem.solverModel = solution = _model(problem, variables, constraints).solve(**{**log, **settings})
        except Error as error:
            raise pulp.PulpSolverError(str(error)) from error
        # As in a minimization: PuLP's senses are 1 to minimize and -1 to maximize.
        prices, reduced_costs = (problem.sense * duals + 0.0 for duals in (solution.row_duals, solution.reduced_costs))
        for variable, value, reduced_cost in zip(variables, solution.x.tolist(), reduced_costs.tolist(), strict=True):
            variable.varValue, variable.dj, variable.modified = value, reduced_cost, False
        for constraint, activity, price in zip(
            constraints, solution.row_activities.tolist(), prices.tolist(), strict=True
        ):
            slack = (constraint.sense or 1) * (activity + constraint.constant) + 0.0
            constraint.pi, constraint.slack, constraint.modified = price, slack, False
        problem.assignStatus(*_STATUSES.get(solution.status, (pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound)))
        return int(problem.status)


# For `pulp.getSolver("CERNE")`, and solvers that were stored as JSON.
pulp.apis._all_solvers.append(Solver)


def _constraints(problem: Any) -> Any:
    """They are a dictionary before PuLP 3.3.1, and then a method."""
    return problem.constraints() if callable(problem.constraints) else problem.constraints.values()


def _model(problem: Any, variables: list[Any], constraints: list[Any]) -> Model:
    model, index = Model(), {id(variable): j for j, variable in enumerate(variables)}
    costs = [problem.objective.get(variable, 0) for variable in variables]
    model.add_columns(costs, *bounds((variable.lowBound, variable.upBound) for variable in variables))
    rows = [([index[id(variable)] for variable in row.keys()], row.values()) for row in constraints]
    model.add_rows(sparse_rows(rows, len(variables)), *bounds((row.getLb(), row.getUb()) for row in constraints))
    model.maximize, model.constant = problem.sense == pulp.LpMaximize, problem.objective.constant
    return model
