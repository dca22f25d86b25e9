"""Cerne as a solver for linopy, and so for PyPSA. Import this, and then pass `solver_name="cerne"`."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
from linopy import constants, solvers

from ._model import Model
from ._plugin import log_to, refusal_of_integers, with_crossover
from ._solution import Solution

_CONDITIONS = {
    "optimal": "optimal",
    "imprecise": "imprecise",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "interrupted": "user_interrupt",
    "cutoff": "other",
    "time_limit": "time_limit",
    "iteration_limit": "iteration_limit",
}


class Cerne(solvers.Solver):
    """Further arguments of `solve` are Cerne's options. The model goes through memory, whatever `io_api` says."""

    display_name = "Cerne"
    features = frozenset(
        solvers.SolverFeature[name] for name in ("DIRECT_API", "QUADRATIC_OBJECTIVE", "SOLUTION_FILE_NOT_NEEDED")
    )

    @classmethod
    def is_available(cls) -> bool:
        return True

    def _build(self, problem_fn: Path | None = None, **arguments: Any) -> None:
        # linopy has made this file already, and removes it afterwards.
        self.io_api, self._problem_fn = "direct", problem_fn
        super()._build(**arguments)

    def _build_direct(self, **_arguments: Any) -> None:
        integers = [*self.model.integers, *self.model.binaries]
        if integers and str(self.options.get("integers")).lower() != "relax":
            raise ValueError(refusal_of_integers(repr(integers[0]), 'integers="relax"'))
        data, model = self.model.matrices, Model()
        model.add_columns(data.c, data.lb, data.ub)
        if data.A is not None:
            model.add_rows(
                data.A, np.where(data.sense == "<", -np.inf, data.b), np.where(data.sense == ">", np.inf, data.b)
            )
        model.set_quadratic(data.Q)
        model.maximize = self.model.sense == "max"
        self.solver_model, self.sense = model, self.model.sense
        self._cache_model_labels(self.model)

    def _run_direct(
        self,
        solution_fn: Path | None = None,
        log_fn: Path | None = None,
        warmstart_fn: Path | None = None,
        basis_fn: Path | None = None,
        **_arguments: Any,
    ) -> Any:
        model = self.solver_model
        start = Solution.read_basis(model, warmstart_fn) if warmstart_fn else None
        settings = with_crossover(self.options, not self.model.is_quadratic)
        settings.setdefault("verbose", settings.pop("log_to_console", True))
        with log_to(log_fn) as log:
            found = model.solve(start=start, **{**log, **settings})
        if basis_fn and found.column_basis is not None:
            found.write_basis(model, basis_fn)
        elif basis_fn:
            warnings.warn(f"the solve ended without a basis, so {basis_fn} is not written", stacklevel=2)
        if solution_fn:
            found.write(model, solution_fn)
        status = constants.Status.from_termination_condition(_CONDITIONS.get(found.status, "internal_solver_error"))
        status.legacy_status, solution = found.status, constants.Solution()
        self.reduced_costs = _by_label(found.reduced_costs, self._vlabels, self._n_vars)
        if status.is_ok:
            x, y = (
                _by_label(found.x, self._vlabels, self._n_vars),
                _by_label(found.row_duals, self._clabels, self._n_cons),
            )
            solution = constants.Solution(x, y, found.objective)
        counts = found.statistics
        report = constants.SolverReport(
            runtime=counts["seconds"],
            dual_bound=found.dual_bound,
            barrier_iterations=int(counts["iterations"]),
            simplex_iterations=int(counts["simplex_iterations"] + counts["crossover_pivots"]),
        )
        return self._make_result(status, solution, solver_model=model, report=report)


def reduced_costs(variable: Any) -> Any:
    """Those of a variable after a solve by Cerne, with its coordinates. linopy has no place for them."""
    model, labels = variable.model, variable.labels
    if not isinstance(model.solver, Cerne):
        raise ValueError("the model has not been solved by Cerne")
    scaled = labels.copy(data=model.solver.reduced_costs[labels.values]).where(labels != -1)
    return (scaled * getattr(variable, "solver_scaling", 1) / getattr(model.objective, "scaling", 1)).rename(
        "reduced_cost"
    )


def _by_label(values: Any, labels: Any, count: int) -> Any:
    spread = np.full(count, np.nan)
    spread[labels] = values
    return spread


def _register() -> None:
    """linopy finds a solver through an enumeration of names, and has no call that adds one."""
    member = object.__new__(solvers.SolverName)
    member._name_, member._value_ = "Cerne", "cerne"
    solvers.SolverName._member_map_["Cerne"] = solvers.SolverName._value2member_map_["cerne"] = member
    solvers.SolverName._member_names_.append("Cerne")
    solvers.Cerne = Cerne
    solvers._SOLVER_PROBE_ORDER += ("cerne",)
    solvers.quadratic_solvers._filter |= {"cerne"}
    for names in solvers.available_solvers, solvers.quadratic_solvers, solvers.licensed_solvers:
        names.refresh()


_register()
