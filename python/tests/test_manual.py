"""Each Python block in the manual runs, and prints what the comments after its `print` calls say."""

import re
from pathlib import Path

import numpy as np
import pytest

import cerne

ROOT = Path(__file__).parents[2]
BLOCKS = [
    pytest.param(block, id=f"{page.stem}-{k}")
    for page in sorted([ROOT / "README.md", *ROOT.glob("docs/*.md")])
    for k, block in enumerate(re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL))
]


def an_optimum():
    """The names that the check in answers.md takes as given."""
    model = cerne.Model.read("examples/models/blend.qps")
    found = model.solve()
    names = {"np": np, "A": model.matrix(), "Q": model.quadratic(), "c": model.costs(), "constant": model.constant}
    bounds = {name: getattr(model, name)[:] for name in ("lower", "upper", "row_lower", "row_upper")}
    return {**names, **bounds, "x": found.x, "y": found.row_duals, "z": found.reduced_costs}


@pytest.mark.parametrize("block", BLOCKS)
def test_block(block, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    exec(block, {} if block.startswith("import") else an_optimum())
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", block)
