"""The tests that PuLP and Pyomo ship for their own solvers."""

import inspect
import re

import pyomo.environ
import pytest
from pulp import PulpSolverError
from pulp.tests import test_pulp as pulps
from pyomo.contrib.solver.tests.solvers import test_solvers as pyomos

import cerne.pulp
import cerne.pyomo


class TestPulp(pulps.BaseSolverTest.PuLPTest):
    solveInst = cerne.pulp.Solver

    def _callTestMethod(self, method):
        try:
            method()
        except PulpSolverError as error:
            if "integer programs" not in str(error):
                raise
            self.skipTest("it has integer variables")


@pytest.fixture(autouse=True)
def in_a_scratch_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def for_pyomo():
    """Pyomo makes a test for each of its solvers. These are the bodies of those that all solvers get, or all that give
    duals or take quadratics."""
    for group in pyomos.TestSolvers, pyomos.TestDualSignConvention, pyomos.TestLegacySolverInterface:
        for name in dir(group):
            if made := re.fullmatch(r"(test_\w+?)_\d+_gurobi_persistent", name):
                body = inspect.getclosurevars(getattr(group, name)).nonlocals["func"]
                if not re.search(r"(mip|sos)_solvers", inspect.getsource(body)):
                    yield pytest.param(group, body, id=f"{group.__name__}.{made[1]}")


@pytest.mark.parametrize(("group", "body"), list(for_pyomo()))
def test_pyomo(group, body):
    # The tests of the older interface ask for this name.
    pyomo.environ.SolverFactory.register("cerne_v2")(pyomo.environ.SolverFactory.get_class("cerne"))
    body(group(), *["cerne", cerne.pyomo.Solver, False][: body.__code__.co_argcount - 1])
