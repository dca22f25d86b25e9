"""Cerne as a solver for Pyomo. Import this, and then use `SolverFactory("cerne")`."""

import datetime
import time
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pyomo.environ as pyo
import scipy.sparse
from pyomo.common.collections import ComponentMap
from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.common import util
from pyomo.contrib.solver.common.base import Availability, SolverBase
from pyomo.contrib.solver.common.config import SolverConfig
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.solution_loader import SolutionLoader
from pyomo.core.staleflag import StaleFlagManager
from pyomo.repn import generate_standard_repn

from ._library import version
from ._model import Model
from ._plugin import bounds, count_iterations, refusal_of_integers, sparse_rows, with_crossover
from ._solution import Solution

_CONDITIONS = {
    "optimal": TerminationCondition.convergenceCriteriaSatisfied,
    "infeasible": TerminationCondition.provenInfeasible,
    "unbounded": TerminationCondition.unbounded,
    "cutoff": TerminationCondition.objectiveLimit,
    "iteration_limit": TerminationCondition.iterationLimit,
    "time_limit": TerminationCondition.maxTimeLimit,
    "interrupted": TerminationCondition.interrupted,
    "imprecise": TerminationCondition.minStepLength,
}
# Any other active component, such as an SOS or a disjunction, would be a constraint that is left out.
_UNDERSTOOD = {
    *(pyo.Block, pyo.Var, pyo.Constraint, pyo.Objective, pyo.Param, pyo.Expression, pyo.Set, pyo.RangeSet, pyo.SetOf),
    *(pyo.Suffix, pyo.BuildAction, pyo.BuildCheck, pyo.ExternalFunction, pyo.BooleanVar),
}


class _Translation:
    """The Cerne model of a Pyomo model, with the variable of each column and the constraint of each row."""

    def __init__(self, block: Any) -> None:
        for kind in block.collect_ctypes(active=True, descend_into=True) - _UNDERSTOOD:
            if kind.__name__ not in ("Port", "ContinuousSet") and any(block.component_data_objects(kind, active=True)):
                raise util.IncompatibleModelError(f"Cerne takes no {kind.__name__}; transform the model first")
        self.objective = util.get_objective(block)
        self.constraints = list(block.component_data_objects(pyo.Constraint, active=True))
        self.columns = ComponentMap()
        goal = self._terms(0 if self.objective is None else self.objective.expr, self.objective)
        sides = [constraint.to_bounded_expression(evaluate_bounds=True) for constraint in self.constraints]
        rows = [self._terms(side[1], constraint) for side, constraint in zip(sides, self.constraints, strict=True)]

        self.model = model = Model()
        limits = bounds((variable.lb, variable.ub) for variable in self.columns)
        model.add_columns(self._linear([goal]).toarray()[0], *limits)
        constants = np.array([row.constant for row in rows], dtype=np.float64)
        model.add_rows(self._linear(rows), *(bounds((side[0], side[2]) for side in sides) - constants))
        self.quadratic_rows = [i for i, row in enumerate(rows) if row.quadratic_vars]
        for i in self.quadratic_rows:
            model.set_row_quadratic(i, self._hessian(rows[i]))
        model.set_quadratic(self._hessian(goal))
        model.constant, model.maximize = (
            goal.constant,
            self.objective is not None and not self.objective.is_minimizing(),
        )
        self.is_linear = not self.quadratic_rows and not goal.quadratic_vars
        if not self.is_linear:
            # For the refusal of what is not convex.
            model.set_column_names([variable.name for variable in self.columns])
            model.set_row_names([constraint.name for constraint in self.constraints])

    def _terms(self, expression: Any, owner: Any) -> Any:
        terms = generate_standard_repn(expression, quadratic=True)
        if terms.nonlinear_expr is not None:
            raise util.IncompatibleModelError(f"{owner.name} is neither linear nor quadratic")
        for variable in (*terms.linear_vars, *(variable for pair in terms.quadratic_vars for variable in pair)):
            if variable not in self.columns:
                self.columns[variable] = len(self.columns)
        return terms

    def _linear(self, rows: list[Any]) -> Any:
        listed = [(map(self.columns.__getitem__, row.linear_vars), row.linear_coefs) for row in rows]
        return sparse_rows(listed, len(self.columns))

    def _hessian(self, terms: Any) -> Any:
        i, j = np.array([[self.columns[v] for v in pair] for pair in terms.quadratic_vars], int).reshape(-1, 2).T
        values = np.tile(np.array(terms.quadratic_coefs, float), 2)
        return scipy.sparse.coo_array((values, (np.r_[i, j], np.r_[j, i])), shape=(len(self.columns),) * 2)


class _Loader(SolutionLoader):
    def __init__(self, block: Any, translation: _Translation, solution: Solution, has_point: bool) -> None:
        self._pyomo_model, self._solution, self._has_point = block, solution, has_point
        self._columns, self._rows = translation.columns, {row: i for i, row in enumerate(translation.constraints)}

    def get_number_of_solutions(self) -> int:
        return int(self._has_point)

    def _of_variables(self, values: Any, variables: Iterable[Any] | None, if_fixed: Callable[[Any], Any]) -> Any:
        """A fixed variable is a constant, and has no column."""
        columns = self._columns
        if variables is None:
            variables = [*columns, *self._pyomo_model.component_data_objects(pyo.Var)]
        known = (v for v in variables if v in columns or (v.fixed and v.value is not None))
        return ComponentMap((v, float(values[columns[v]]) if v in columns else if_fixed(v)) for v in known)

    def get_vars(self, vars_to_load: Iterable[Any] | None = None) -> Any:
        if not self._has_point:
            raise util.NoSolutionError()
        return self._of_variables(self._solution.x, vars_to_load, lambda fixed: fixed.value)

    def get_reduced_costs(self, vars_to_load: Iterable[Any] | None = None) -> Any:
        if not self._has_point:
            raise util.NoReducedCostsError()
        return self._of_variables(self._solution.reduced_costs, vars_to_load, lambda _: 0.0)

    def get_duals(self, cons_to_load: Iterable[Any] | None = None) -> dict[Any, float]:
        if not self._has_point:
            raise util.NoDualsError()
        wanted = self._rows if cons_to_load is None else cons_to_load
        return {row: float(self._solution.row_duals[self._rows[row]]) for row in wanted}


@SolverFactory.register("cerne", doc="Cerne, for linear and convex quadratic models")
class Solver(SolverBase):
    """`solver_options` are Cerne's options. `results.extra_info.solution` is the `cerne.Solution`."""

    CONFIG = SolverConfig()

    def available(self) -> Any:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(map(int, version().split(".")))

    def solve(self, model: Any, **arguments: Any) -> Any:
        results, began = Results(), time.perf_counter()
        results.timing_info.start_timestamp = datetime.datetime.now(datetime.timezone.utc)
        config = self.config(value=arguments, preserve_implicit=True)
        results.solver_config, results.solver_name, results.solver_version = config, self.name, self.version()
        results.timing_info.timer = config.timer or HierarchicalTimer()
        StaleFlagManager.mark_all_as_stale()
        translation, lines = _Translation(model), []
        limits = {name: config[name] for name in ("threads", "time_limit") if config[name] is not None}
        options = with_crossover({**limits, **config.solver_options}, translation.is_linear)
        integer = next((variable for variable in translation.columns if not variable.is_continuous()), None)
        if integer is not None and str(options.get("integers")).lower() != "relax":
            raise util.IncompatibleModelError(refusal_of_integers(integer.name, "the option integers=relax"))

        def log(line: str) -> None:
            lines.append(line + "\n")
            for stream in config.tee:
                stream.write(line + "\n")

        solution = translation.model.solve(log=log, **options)
        results.solver_log = "".join(lines)
        _describe(results, model, translation, solution)
        if config.raise_exception_on_nonoptimal_result and solution.status != "optimal":
            raise util.NoOptimalSolutionError()
        if config.load_solutions:
            if results.solution_status == SolutionStatus.noSolution:
                raise util.NoFeasibleSolutionError()
            results.solution_loader.load_solution()
        results.timing_info.wall_time = time.perf_counter() - began
        return results


def _describe(results: Any, block: Any, translation: _Translation, solution: Solution) -> None:
    is_optimal = solution.status == "optimal"
    # A point that has not converged counts only if it meets the rows as well as an optimum must.
    is_stopped = solution.status not in ("infeasible", "unbounded", "cutoff")
    has_point = solution.status in ("optimal", "unbounded")
    has_point = has_point or (is_stopped and solution.statistics["largest_violation"] <= 1e-6)
    results.termination_condition = _CONDITIONS.get(solution.status, TerminationCondition.error)
    if has_point:
        results.solution_status = SolutionStatus.optimal if is_optimal else SolutionStatus.feasible
    if translation.objective is not None:
        results.incumbent_objective = solution.objective if has_point else None
        results.objective_bound = None if solution.status == "infeasible" else solution.dual_bound
    results.solution_loader = _Loader(block, translation, solution, has_point)
    results.extra_info.iteration_count, results.extra_info.solution = count_iterations(solution), solution
