"""What an algorithm around the solver needs."""

import pickle

import numpy as np
import pytest
from test_model import plan

import cerne


def test_costs_and_bounds_are_set_as_arrays_are():
    model = plan()
    model.upper = 5
    model.lower[-1], model.cost[[1, 0]], model.row_lower[np.array([False, True])] = 1, [7, 8], 2
    model.row_upper[:] *= 2
    assert model.column_bounds().tolist() == [[0, 1], [5, 5]] and list(model.cost) == [8, 7]
    assert model.row_bounds().tolist() == [[-np.inf, 2], [8, 18]] and model.row_upper[1] == 18
    with pytest.raises(IndexError):
        model.cost[2] = 1
    with pytest.raises(cerne.Error, match="NaN"):
        model.lower = [3, np.nan]
    with pytest.warns(UserWarning, match="column 0 only"):
        model.set_column_bounds(0, 4)
    assert model.column_bounds().tolist() == [[0, 1], [4, 5]]


def test_they_compare_compute_and_restore_as_arrays_do():
    model = plan()
    model.upper = 2
    old = model.upper
    model.upper[model.upper != 2] = 9
    model.upper[::-1][1] = 0
    assert model.upper.tolist() == [0, 2] and pickle.loads(pickle.dumps(old)).tolist() == [2, 2]
    model.upper, costs = old, model.costs()
    model.cost *= 2
    mine = model.cost.copy()
    mine[0] = 0
    assert model.upper.tolist() == [2, 2] and (model.cost == 2 * costs).all()
    with pytest.raises(ValueError, match="read-only"):
        model.cost.fill(0)
    with pytest.raises(AttributeError):
        model.costs = [1, 2]


def test_starts_bases_and_the_tableau(tmp_path):
    model = plan()
    model.set_column_names(["chairs", "mesas três"])
    vertex = model.solve(method="simplex")
    vertex.write_basis(model, tmp_path / "a.bas")
    vertex.write(model, tmp_path / "a.json")
    pickle.loads(pickle.dumps(vertex)).write(model, tmp_path / "b.json")
    assert (tmp_path / "a.json").read_text() == (tmp_path / "b.json").read_text()
    starts = [cerne.Solution.read_basis(model, tmp_path / "a.bas"), cerne.Solution.read(tmp_path / "a.json")]
    starts.append(cerne.Solution.from_basis(["upper", "basic"], ["upper", "basic"]))
    for start in starts + pickle.loads(pickle.dumps(starts)):
        assert start.column_basis == ["upper", "basic"]
        assert model.solve(start=start, method="simplex").attempts == "reoptimize:solved"
    assert model.solve(start=cerne.Solution.from_point([3, 1], [2, 0])).statistics["iterations"] == 0
    tableau = cerne.Tableau(model, vertex)
    assert tableau.basic.tolist() == [model.find_column("mesas três"), 3]
    assert np.concatenate(tableau.row(1)).tolist() == [2, 0, -3, 1]
    assert (tableau.solve([1, 0]).tolist(), tableau.solve_transposed([2, 0]).tolist()) == ([1, 3], [2, 0])
    cut_off = model.solve(cutoff=12)
    assert (cut_off.status, cut_off.dual_bound) == ("cutoff", pytest.approx(11))


def test_a_conflict_and_its_relaxation():
    model = plan()
    model.lower[1] = 3.5
    assert model.find_conflict() == ("infeasible", [(1, "upper")], [(0, "lower"), (1, "lower")])
    status, total, relaxed = model.relax(row_weights=[1, 0.1], lower_weights=np.inf)
    assert (status, total, list(relaxed.row_upper)) == ("optimal", pytest.approx(0.15), [4, 10.5])
    assert list(model.row_upper) == [4, 9]


def test_callbacks_hear_and_stop_and_their_errors_arrive():
    model, lines, seen = plan(), [], []
    stopped = model.solve(
        presolve=False, log=lines.append, progress=lambda at: seen.append(at["iteration"]) or len(seen) > 1
    )
    assert (stopped.status, seen) == ("interrupted", [0, 1]) and lines[0].startswith("Model: 2 rows")
    for callback in "log", "progress":
        with pytest.raises(ZeroDivisionError):
            model.solve(presolve=False, **{callback: lambda _: 1 / 0})


def test_a_model_pickles_whole():
    model = plan()
    model.add_columns([0.1, 1 / 3, 0], -1, 2)
    model.add_cones("power", np.eye(3, 5), [1, 2, 0.5], alpha=0.3)
    model.add_rows(np.ones(5), upper=7.7)
    model.set_row_quadratic(5, np.diag([1, 0, 2, 0, 0]))
    model.add_column_cones("second_order", [3, 2])
    model.set_quadratic(-np.eye(5) / 7)
    model.set_integrality([0, 1])
    model.set_row_names(["a b", "é"], first=1)
    model.constant = 0.1
    again = pickle.loads(pickle.dumps(model))
    assert again.row_names() == model.row_names() and again.integrality().tolist() == model.integrality().tolist()
    ours, theirs = (it.solve(integers="relax") for it in (model, again))
    assert (ours.status, ours.objective, ours.row_duals.tolist()) == (
        "optimal",
        theirs.objective,
        theirs.row_duals.tolist(),
    )
