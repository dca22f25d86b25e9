"""Cerne beside HiGHS in each modelling tool, on seeded LPs whose duals are unique."""

import cvxpy
import linopy
import numpy as np
import pandas as pd
import pulp
import pyomo.environ as pyo
import pytest
import xarray
from pyomo.contrib.solver.common.util import IncompatibleModelError

import cerne.cvxpy
import cerne.linopy
import cerne.pulp
import cerne.pyomo

N, SENSES = 8, ["<=", "<=", ">=", ">=", "=="]
CASES = [(seed, is_max, "optimal") for seed in range(4) for is_max in (False, True)]
CASES += [(0, is_max, status) for is_max in (False, True) for status in ("infeasible", "unbounded")]


def data(seed, is_max, status):
    """Costs, upper bounds, the matrix and its right-hand sides. The lower bounds are -1."""
    random = np.random.default_rng(seed)
    costs, upper, a = random.normal(size=N), np.full(N, 3.0), random.normal(size=(len(SENSES), N))
    if status == "unbounded":
        costs[0], upper[0], a[:, 0] = 1 if is_max else -1, np.inf, [-1, -1, 1, 1, 0]
    sides = a @ random.random(N) + [0.5, 0.5, -0.5, -0.5, 1e3 if status == "infeasible" else 0]
    return costs, upper, a, sides


def compared(left, sense, right):
    return left <= right if sense == "<=" else left >= right if sense == ">=" else left == right


def in_pulp(solver, case, category="Continuous"):
    costs, upper, a, sides = data(*case)
    problem = pulp.LpProblem("p", pulp.LpMaximize if case[1] else pulp.LpMinimize)
    new = getattr(problem, "add_variable", pulp.LpVariable)
    x = [new(f"x{j}", -1, upper[j] if np.isfinite(upper[j]) else None, category) for j in range(N)]
    problem += pulp.lpDot(costs.tolist(), x) + 7
    rows = [compared(pulp.lpDot(row.tolist(), x), *rest) for row, *rest in zip(a, SENSES, sides.tolist(), strict=True)]
    problem.extend(rows)
    status = pulp.LpStatus[problem.solve(solver)].lower()
    numbers = [[pulp.value(problem.objective)], *([v.varValue, v.dj] for v in x), *([r.pi, r.slack] for r in rows)]
    return status, np.concatenate(numbers)


def in_pyomo(name, case, domain=pyo.Reals, **arguments):
    (costs, upper, a, sides), m = data(*case), pyo.ConcreteModel()
    m.x = pyo.Var(range(N), domain=domain, bounds=lambda _, j: (-1, upper[j]))
    m.goal = pyo.Objective(expr=pyo.sum_product(costs, m.x, index=range(N)) + 7, sense=-1 if case[1] else 1)
    body = [pyo.sum_product(row, m.x, index=range(N)) + 2 for row in a]
    m.rows = pyo.Constraint(range(len(a)), rule=lambda _, i: compared(body[i], SENSES[i], sides[i] + 2))
    m.dual, m.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT), pyo.Suffix(direction=pyo.Suffix.IMPORT)
    results = pyo.SolverFactory(name).solve(m, load_solutions=False, **arguments)
    if (status := str(results.solver.termination_condition)) != "optimal":
        return status, None
    m.solutions.load_from(results)
    return status, np.r_[
        m.goal(), [v.value for v in m.x.values()], [m.rc[v] for v in m.x.values()], [m.dual[r] for r in m.rows.values()]
    ]


def in_linopy(name, case, integer=False, **options):
    (costs, upper, a, sides), m, index = data(*case), linopy.Model(), pd.RangeIndex(N, name="j")
    costs, upper, *rows = (xarray.DataArray(values, [index]) for values in (costs, upper, *a))
    x = m.add_variables(-1, upper, coords=[index], name="x", integer=integer)
    m.add_objective((costs * x).sum(), sense="max" if case[1] else "min")
    added = [
        m.add_constraints(compared((row * x).sum(), *rest)) for row, *rest in zip(rows, SENSES, sides, strict=True)
    ]
    if (status := m.solve(solver_name=name, **options)[1]) != "optimal":
        return status, None
    y = np.array([float(row.dual) for row in added])
    z = cerne.linopy.reduced_costs(x) if name == "cerne" else costs - a.T @ y
    return status, np.r_[m.objective.value, x.solution, y, z]


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize(
    ("solve", "ours", "highs"),
    [
        (in_pulp, cerne.pulp.Solver(msg=False), pulp.HiGHS(msg=False)),
        (in_pyomo, "cerne", "highs"),
        (in_linopy, "cerne", "highs"),
    ],
)
def test_it_agrees_with_highs(solve, ours, highs, case):
    (status, numbers), (their_status, theirs) = solve(ours, case), solve(highs, case)
    assert status == case[2] == their_status
    if status == "optimal":
        assert numbers == pytest.approx(theirs, abs=1e-7)


def test_integers_are_refused_unless_relaxed():
    case = CASES[0]
    with pytest.raises(pulp.PulpSolverError, match="x0 is integer"):
        in_pulp(cerne.pulp.Solver(), case, "Integer")
    with pytest.raises(IncompatibleModelError, match="is integer"):
        in_pyomo("cerne", case, pyo.Integers)
    with pytest.raises(ValueError, match="is integer"):
        in_linopy("cerne", case, True)
    assert in_pulp(cerne.pulp.Solver(mip=False), case, "Integer")[0] == "optimal"
    assert in_pyomo("cerne", case, pyo.Integers, options={"integers": "relax"})[0] == "optimal"
    assert in_linopy("cerne", case, True, integers="relax")[0] == "optimal"


def test_options_and_time_limits_arrive(tmp_path):
    case = CASES[0]
    assert in_pulp(cerne.pulp.Solver(timeLimit=0), case)[0] == "not solved"
    assert in_pulp(cerne.pulp.Solver(gapRel=0.1, logPath=tmp_path / "log"), case)[0] == "optimal"
    assert "Status optimal" in (tmp_path / "log").read_text()
    assert in_linopy("cerne", case, log_to_console=False)[0] == "optimal"
    assert in_pyomo("cerne", case, timelimit=0)[0] == "maxTimeLimit"
    assert in_linopy("cerne", case, time_limit=0)[0] == "time_limit"
    with pytest.raises(pulp.PulpSolverError, match="tolerence"):
        in_pulp(cerne.pulp.Solver(tolerence=1), case)


def test_cvxpy_keeps_its_cache_and_starts_warm():
    target, weight, x = cvxpy.Parameter(5), cvxpy.Parameter(value=1), cvxpy.Variable(5)
    problem = cvxpy.Problem(cvxpy.Minimize(cvxpy.sum_squares(x - target)), [weight * cvxpy.sum(x) == 1, x >= -9])

    def iterations(shift, **options):
        target.value = np.arange(5.0) + shift
        problem.solve(solver=cerne.cvxpy.Solver(), **options)
        assert x.value == pytest.approx(np.arange(5.0) - 2 + 0.2 / weight.value, abs=1e-6)
        return problem.solver_stats.num_iters

    assert iterations(0) > 0 and iterations(0.1) == 0 and iterations(0.2, warm_start=False) > 0
    weight.value = 2
    iterations(0.3)


def test_cvxpy_takes_a_method_counts_its_pivots_and_hears_of_failure():
    x, (costs, _, a, sides) = cvxpy.Variable(N), data(*CASES[0])
    problem = cvxpy.Problem(cvxpy.Minimize(costs @ x), [a @ x == sides, cvxpy.abs(x) <= 3])
    problem.solve(solver=cerne.cvxpy.Solver(method="simplex"))
    assert problem.solver_stats.extra_stats.attempts == "simplex:solved" and problem.solver_stats.num_iters > 0
    with pytest.raises(cvxpy.SolverError, match="tolerence"):
        problem.solve(solver=cerne.cvxpy.Solver(), tolerence=1)
    with pytest.raises(cvxpy.SolverError, match="cutoff"):
        problem.solve(solver=cerne.cvxpy.Solver(), cutoff=-1e3)
