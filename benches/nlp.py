"""Nonlinear programs of five kinds, as Pyomo models, for `ipopt.py`. Each is made from its size and a fixed seed."""

import math
import random
from collections.abc import Callable, Iterable
from typing import Any

import pyomo.environ as pe


def _model(objective: Any, constraints: Iterable[Any], **variables: Any) -> Any:
    model = pe.ConcreteModel()
    for name, variable in variables.items():
        model.add_component(name, variable)
    model.objective, model.rows = pe.Objective(expr=objective()), pe.ConstraintList()
    for constraint in constraints:
        model.rows.add(constraint)
    return model


def oscillator(steps: int) -> Any:
    """Optimal control of Van der Pol's oscillator, by the trapezoidal rule."""
    x, v, h = (
        pe.Var(range(steps + 1), bounds=(-0.25, None), initialize=0),
        pe.Var(range(steps + 1), initialize=0),
        10 / steps,
    )
    u = pe.Var(range(steps + 1), bounds=(-1, 1), initialize=0)

    def rows() -> Iterable[Any]:
        yield from (x[0] == 0, v[0] == 1)
        for k in range(steps):
            yield x[k + 1] - x[k] == h / 2 * sum((1 - v[j] ** 2) * x[j] - v[j] + u[j] for j in (k, k + 1))
            yield v[k + 1] - v[k] == h / 2 * (x[k] + x[k + 1])

    return _model(lambda: h * sum(x[k] ** 2 + v[k] ** 2 + u[k] ** 2 for k in x), rows(), x=x, v=v, u=u)


def springs(masses: int, steps: int) -> Any:
    """Optimal control of a chain of masses with hardening springs, pushed at one end."""
    x, v = (pe.Var(range(steps + 1), range(masses), bounds=(-3, 3), initialize=0) for _ in range(2))
    u = pe.Var(range(steps), bounds=(-0.5, 0.5), initialize=0)

    def rows() -> Iterable[Any]:
        for i in range(masses):
            yield from (x[0, i] == math.sin(i), v[0, i] == 0)
            for k in range(steps):
                gaps = [(x[k + 1, j] if 0 <= j < masses else 0) - x[k + 1, i] for j in (i - 1, i + 1)]
                yield x[k + 1, i] == x[k, i] + 0.1 * v[k + 1, i]
                yield v[k + 1, i] == v[k, i] + 0.1 * (sum(gap + gap**3 / 5 for gap in gaps) + (u[k] if i == 0 else 0))

    return _model(lambda: sum(x[k] ** 2 for k in x) + sum(u[k] ** 2 for k in u), rows(), x=x, v=v, u=u)


def heating(side: int, dimensions: int, is_distributed: bool) -> Any:
    """Control of a semilinear Poisson equation, everywhere or on one face, with a bound on the state."""
    size, h = side**dimensions, 1 / (side + 1)
    strides = [side**d for d in range(dimensions)]
    y = pe.Var(range(size), bounds=(None, 0.8), initialize=0)
    u = pe.Var(range(size if is_distributed else size // side), bounds=(0, 30), initialize=1)

    def row(p: int) -> Any:
        near = sum(y[p + step * s] for s in strides for step in (-1, 1) if 0 <= p // s % side + step < side)
        source = (h * h if is_distributed else 0.1) * u[p] if p < len(u) else 0
        return 2 * dimensions * y[p] - near + h * h * y[p] ** 3 == source

    return _model(
        lambda: sum((y[p] - 1) ** 2 for p in y) + 1e-3 * sum(u[p] ** 2 for p in u), map(row, range(size)), y=y, u=u
    )


def power_flow(side: int) -> Any:
    """AC optimal power flow in polar form, on a lattice with half of its cross lines."""
    draw, buses = random.Random(side), range(side * side)
    lines = [(i, i + 1) for i in buses if (i + 1) % side] + [
        (i, i + side) for i in buses[:-side] if i % side == 0 or draw.random() < 0.5
    ]
    plants = buses[::7]
    volts, angle = pe.Var(buses, bounds=(0.94, 1.06), initialize=1), pe.Var(buses, initialize=0)
    real, reactive = pe.Var(plants, bounds=(0, 3), initialize=1), pe.Var(plants, bounds=(-2, 2), initialize=0)

    def rows() -> Iterable[Any]:
        p = [(real[i] if i in real else 0) - 0.3 * draw.random() for i in buses]
        q = [(reactive[i] if i in real else 0) - 0.1 * draw.random() for i in buses]
        for ends in lines:
            b = draw.uniform(10, 60)
            for i, j in (ends, ends[::-1]):
                across, along = (volts[i] * volts[j] * f(angle[i] - angle[j]) for f in (pe.sin, pe.cos))
                sent = b / 5 * (volts[i] ** 2 - along) + b * across, b * (volts[i] ** 2 - along) - b / 5 * across
                p[i], q[i] = p[i] - sent[0], q[i] - sent[1]
            yield sent[0] ** 2 + sent[1] ** 2 <= 1
        yield angle[0] == 0
        yield from (balance == 0 for balance in p + q)

    def cost() -> Any:
        return sum(draw.uniform(1, 3) * real[i] + 0.3 * real[i] ** 2 for i in plants)

    return _model(cost, rows(), volts=volts, angle=angle, real=real, reactive=reactive)


def spins(side: int) -> Any:
    """Unit vectors on a lattice with couplings of both signs. It is nonconvex, and needs inertia correction."""
    draw, size = random.Random(side), side * side
    s = pe.Var(range(size), range(3), initialize=lambda *_: draw.gauss(0, 0.6))

    def energy() -> Any:
        bonds = [(p, (p + step) % size, draw.gauss(1, 0.7)) for p in range(size) for step in (1, side)]
        field = sum(0.3 * s[p, 0] + 0.1 * draw.gauss(0, 1) * s[p, 1] for p in range(size))
        return -field - sum(weight * s[p, d] * s[q, d] for p, q, weight in bonds for d in range(3))

    return _model(energy, (sum(s[p, d] ** 2 for d in range(3)) == 1 for p in range(size)), s=s)


def concave(size: int) -> Any:
    """A banded QP with an indefinite Hessian, in a box."""
    draw, x = random.Random(size), pe.Var(range(size), bounds=(-1, 1), initialize=0)

    def objective() -> Any:
        return sum(draw.gauss(0, 1) * x[j] * x[(j + k) % size] for j in x for k in (0, 1, 5)) + sum(
            draw.gauss(0, 1) * x[j] for j in x
        )

    return _model(objective, (x[j] + 2 * x[j + 1] - x[j + 3] == 0.1 for j in range(0, size - 3, 3)), x=x)


def flows(side: int) -> Any:
    """A convex flow on a lattice. It is degenerate: the balances are dependent, and some are stated twice."""
    draw, size = random.Random(side), side * side
    x = pe.Var(range(size), (1, side), bounds=(-2, 2), initialize=0)

    def rows() -> Iterable[Any]:
        supply = [draw.randint(-1, 1) for _ in range(size // 2)]
        for p, amount in enumerate(supply + [-amount for amount in supply]):
            balance = sum(x[p, step] - x[(p - step) % size, step] for step in (1, side))
            yield from (factor * balance == factor * amount for factor in ((1, 2) if p % 10 == 0 else (1,)))

    return _model(lambda: sum(draw.random() * pe.exp(x[arc]) + x[arc] ** 2 / 10 for arc in x), rows(), x=x)


def complementarity(size: int) -> Any:
    """A chain with complementarity constraints, which no constraint qualification holds for."""
    draw = random.Random(size)
    x, y = (pe.Var(range(size), bounds=(0, None), initialize=0.5) for _ in range(2))

    def objective() -> Any:
        return sum(
            (x[j] - draw.random()) ** 2 + (y[j] - draw.random()) ** 2 + (x[j] - x[(j + 1) % size]) ** 2 for j in x
        )

    return _model(objective, (x[j] * y[j] <= 0 for j in range(size)), x=x, y=y)


PROBLEMS: dict[str, Callable[[], Any]] = {
    "oscillator-1k": lambda: oscillator(400),
    "oscillator-30k": lambda: oscillator(10_000),
    "oscillator-500k": lambda: oscillator(166_000),
    "springs-20k": lambda: springs(20, 500),
    "heating-2d-20k": lambda: heating(100, 2, True),
    "heating-2d-90k": lambda: heating(300, 2, False),
    "heating-3d-8k": lambda: heating(16, 3, True),
    "heating-3d-11k": lambda: heating(22, 3, False),
    "power-flow-1k": lambda: power_flow(22),
    "power-flow-6k": lambda: power_flow(50),
    "power-flow-23k": lambda: power_flow(100),
    "spins-1k": lambda: spins(20),
    "spins-11k": lambda: spins(60),
    "concave-5k": lambda: concave(5000),
    "flows-2k": lambda: flows(30),
    "flows-45k": lambda: flows(150),
    "complementarity-10k": lambda: complementarity(5000),
}
