"""The tests that SciPy and CVXPY ship for their own solvers."""

import pytest
from cvxpy.tests import solver_test_helpers as cvxpys
from scipy.optimize.tests import test_linprog as scipys

import cerne
from cerne.cvxpy import Solver

PROVES = "it expects no iterations, but a status waits for a ray even when presolve has seen it"
EXCEPTIONS = {
    "test_callback": "there are no callbacks, as with SciPy's own default method",
    "test_integrality_without_highs": "integer variables are refused, not ignored",
    "test_singleton_row_eq_1": PROVES,
    "test_singleton_row_ub_1": PROVES,
    "highs-ds test_maxiter": "the optimum is reached within its limit of three pivots",
}


@pytest.fixture(autouse=True)
def with_cerne(monkeypatch, request):
    monkeypatch.setattr(scipys, "linprog", cerne.linprog)
    name, method = request.node.name, getattr(request.cls, "method", "")
    if reason := EXCEPTIONS.get(name) or EXCEPTIONS.get(f"{method} {name}"):
        request.applymarker(pytest.mark.xfail(reason=reason, strict=True))


class TestCrossover(scipys.LinprogCommonTests):
    method, options = "highs", {}
    test_marginals = scipys.LinprogHiGHSTests.test_marginals


class TestSimplex(TestCrossover):
    method = "highs-ds"


def standard(*groups):
    """Without integers and semidefinite cones. test_lp_7 imports a solver in multiple precision, and the tests of
    bounds ask for BOUNDED_VARIABLES."""
    left_out = ("_mi_", "sdp", "psd", "lp_7", "bound_attr", "bounds_attr")
    for group in filter(None, (getattr(cvxpys, f"StandardTest{name}", None) for name in groups)):
        names = [name for name in dir(group) if name.startswith("test_") and not any(part in name for part in left_out)]
        yield from (pytest.param(getattr(group, name), id=name) for name in names)


@pytest.mark.parametrize(
    "test", list(standard("LPs", "QPs", "SOCPs", "ECPs", "PCPs", "MixedCPs", "InfeasibleProblems"))
)
def test_cvxpy(test):
    test(solver=Solver())
