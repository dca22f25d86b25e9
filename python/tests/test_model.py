import copy
import os
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import cvxpy
import numpy as np
import pytest
import scipy.sparse

import cerne
import cerne.cvxpy

MODELS = Path(__file__).parents[2] / "examples" / "models"


def plan():
    """Its optimum is 11, at (3, 1)."""
    model = cerne.Model()
    model.add_columns([3, 2], upper=[3, np.inf])
    model.add_rows([[1, 1], [1, 3]], upper=[4, 9])
    model.maximize = True
    return model


def test_a_vertex_comes_with_duals_a_basis_and_ranges():
    solution = plan().solve(crossover=True, ranging=True)
    assert (solution.status, solution.objective, solution.dual_ray) == ("optimal", 11, None)
    assert (solution.x.tolist(), solution.row_duals.tolist()) == ([3, 1], [2, 0])
    assert solution.column_basis == ["upper", "basic"] and solution.rhs_ranges[0].tolist() == [3, 5]


def test_a_least_squares_fit_matches_numpy():
    random = np.random.default_rng(0)
    a, b, model = random.normal(size=(30, 5)), random.normal(size=30), cerne.Model()
    model.add_columns(-a.T @ b, lower=-np.inf)
    model.set_quadratic(a.T @ a)
    model.constant = b @ b / 2
    x, squares, *_ = np.linalg.lstsq(a, b)
    solution = model.solve()
    assert solution.x == pytest.approx(x, abs=1e-6) and solution.objective == pytest.approx(squares[0] / 2)


def test_a_warm_solve_follows_edits_and_leaves_older_solutions_alone():
    model = plan()
    first, kept = model.solve(crossover=True), copy.deepcopy(model)
    model.delete_rows([1])
    model.add_columns([5], upper=0.5, matrix=scipy.sparse.csr_array([[1.0]]))
    model.set_coefficient(0, 1, 2)
    model.set_row_bounds(-np.inf, 4.5)
    second = model.solve(warm=True, crossover=True)
    assert second.x.tolist() == [3, 0.5, 0.5] and second.statistics["iterations"] == 0
    assert model.matrix().toarray().tolist() == [[1, 2, 1]] and model.row_bounds().tolist() == [[-np.inf], [4.5]]
    assert (len(first.row_duals), kept.shape) == (2, (2, 2))


def test_files_make_the_round_trip(tmp_path):
    model = cerne.Model.read(MODELS / "sawmill.mps")
    model.write(tmp_path / "a.lp")
    again = cerne.Model.read(tmp_path / "a.lp")
    assert again.column_names() == model.column_names() and again.solve().objective == pytest.approx(24022.2222)


def test_bad_input_is_named_and_changes_nothing():
    model = plan()
    with pytest.raises(cerne.Error, match="tolerence"):
        model.solve(tolerence=1e-6)
    with pytest.raises(ValueError, match=r"shape \(1, 3\)"):
        model.add_rows([1, 2, 3])
    with pytest.raises(cerne.Error, match="row 7"):
        model.delete_rows([0, 7])
    with pytest.raises(TypeError, match="mask"):
        model.delete_columns([True, False])
    with pytest.raises(TypeError, match="inf"):
        model.set_column_bounds(None, None)
    with pytest.raises(OverflowError):
        model.set_coefficient(2**32, 0, 1)
    assert model.solve().objective == pytest.approx(11)


def test_ctrl_c_stops_a_solve_that_has_released_the_gil():
    """The signal comes from another Python thread, which could not run if the solve held the GIL."""
    # A shell starts its background jobs with SIGINT ignored, and Python then installs no handler.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    random, model = np.random.default_rng(0), cerne.Model()
    a = scipy.sparse.coo_array((random.normal(size=30000), random.integers(0, [[2000], [6000]], size=(2, 30000))))
    model.add_columns(1 + random.random(a.shape[1]))
    model.add_rows(a, a.sum(axis=1), a.sum(axis=1))
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        model.solve(method="short_step")
    assert model.solve(iteration_limit=0, first_order="off").status == "iteration_limit"


def test_integer_columns_are_refused_unless_relaxed():
    model = plan()
    model.set_integrality(True, first=1)
    assert model.integrality().tolist() == [False, True]
    with pytest.raises(cerne.Error, match="integers=relax"):
        model.solve()
    assert model.solve(integers="relax").objective == pytest.approx(11)


def test_a_handler_at_exit_can_solve():
    script = "import atexit, cerne; atexit.register(lambda: print(cerne.linprog([1], bounds=(2, 3)).fun))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "2.0\n"


def test_linprog_takes_the_extremes_that_scipy_takes():
    result = cerne.linprog([1e20, 1], A_ub=[[-1, -1]], b_ub=[-1], bounds=(0, 5), options={"maxiter": 2**31 - 1})
    assert result.x.tolist() == [0, 1] and result.fun == 1 and result.lower.marginals[0] == 1e20
    assert cerne.linprog([1e20], A_ub=[[-1]], b_ub=[-1]).status == 4
    assert cerne.linprog([1], A_ub=[[1]], b_ub=[-1e20]).status == 2


def test_a_support_vector_machine_through_cvxpy_agrees_with_clarabel():
    random = np.random.default_rng(0)
    features = random.normal(size=(40, 3))
    labels = np.sign(features[:, 0] + 0.5 * random.normal(size=40))
    w, b = cvxpy.Variable(3), cvxpy.Variable()
    loss = cvxpy.sum(cvxpy.pos(1 - cvxpy.multiply(labels, features @ w + b)))
    problem = cvxpy.Problem(cvxpy.Minimize(cvxpy.sum_squares(w) / 2 + loss))
    assert problem.solve(solver=cerne.cvxpy.Solver()) == pytest.approx(problem.solve(solver="CLARABEL"))


def test_the_bounds_of_a_cvxpy_variable_hold():
    x = cvxpy.Variable(2, bounds=[-1, 3])
    assert cvxpy.Problem(cvxpy.Minimize(x[0] - x[1])).solve(solver=cerne.cvxpy.Solver()) == pytest.approx(-4)


def test_the_kernel_agrees_with_dense_algebra():
    random, kernel = np.random.default_rng(1), cerne.Kernel()
    a = scipy.sparse.random_array((20, 50), density=0.3, rng=random)
    kkt = scipy.sparse.block_array([[scipy.sparse.diags_array(random.normal(size=50)), a.T], [a, None]])
    kernel.analyse_symmetric(scipy.sparse.tril(kkt))
    kernel.factor_symmetric(scipy.sparse.tril(kkt))
    sides = random.normal(size=(70, 5))
    assert kernel.solve(sides) == pytest.approx(np.linalg.solve(kkt.toarray(), sides))
    assert kernel.statistic("negative_eigenvalues") == np.sum(np.linalg.eigvalsh(kkt.toarray()) < 0)
    with pytest.raises(cerne.Error, match="pattern"):
        kernel.factor_symmetric(scipy.sparse.eye_array(70))
    kernel.analyse_normal(a)
    kernel.factor_normal(np.full(50, 2))
    assert 2 * a @ a.T @ kernel.solve(sides[:20, 0]) == pytest.approx(sides[:20, 0])


def test_cones_and_quadratic_rows(tmp_path):
    model = cerne.Model()
    model.add_columns([-3, -4, 1, 0, 0], -np.inf)
    model.add_cones("second_order", np.eye(3, 5, k=-1) * [1, 1, 0, 0, 0], [2, 0, 0])
    model.add_column_cones("exponential", [2, 3, 4])
    model.set_column_bounds([1, 2], [1, 2], first=3)
    model.write(tmp_path / "a.cbf")
    solution = cerne.Model.read(tmp_path / "a.cbf").solve()
    assert solution.objective == pytest.approx(np.exp(2) - 10)
    assert solution.row_duals[:3] == pytest.approx([5, -3, -4], abs=1e-6)
    model.add_rows(np.zeros(5), upper=0.5)
    model.set_row_quadratic(3, np.diag([1, 1, 0, 0, 0]))
    assert model.solve().x[:2] == pytest.approx([0.6, 0.8], abs=1e-6)
    for cone, words in ("power", "alpha"), ("psd", "second_order"):
        with pytest.raises(cerne.Error, match=words):
            model.add_column_cones(cone, [0, 1, 2])


def test_a_solution_is_read_late_and_pickles_whole():
    model = plan()
    solution = model.solve(crossover=True)
    model.delete_columns([0])
    del model
    for kept in solution, pickle.loads(pickle.dumps(solution)):
        assert (kept.x.tolist(), kept.column_basis, kept.status) == ([3, 1], ["upper", "basic"], "optimal")


@pytest.mark.parametrize("dense", [[[1, 2, 3], [4, 5, 6]], [[1, 0, 3], [0, 5, 6]], [[0, 0, 0]]])
def test_a_dense_matrix_arrives_in_any_order_of_storage(dense):
    frozen = np.array(dense, dtype=float)
    frozen.flags.writeable = False
    for matrix in dense, frozen, np.asfortranarray(frozen), np.repeat(frozen, 2, axis=1)[:, ::2]:
        model = cerne.Model()
        model.add_columns(frozen[0])
        model.add_rows(matrix)
        assert model.matrix().toarray().tolist() == dense


def test_an_inexact_solve_returns_its_best_for_an_inconsistent_system():
    kernel = cerne.Kernel()
    kernel.analyse_normal([[1], [1]])
    kernel.factor_normal([1])
    with pytest.raises(cerne.Error):
        kernel.solve([1, 2])
    assert np.isfinite(kernel.solve([1, 2], inexact=1e-6)).all() and kernel.statistic("residual") > 0.3
