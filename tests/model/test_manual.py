"""The worked example of docs/model.md gives the numbers that the page derives."""

import re
from collections import Counter

from pytest import approx

from energyopt.results.verification import cost_breakdown
from tests.support import ROOT, solve


def test_the_worked_example(tmp_path):
    page = (ROOT / "docs/model.md").read_text()
    (tmp_path / "site.yaml").write_text(re.search(r"```yaml\n(.*?)```", page, re.S)[1])
    results, found = solve(tmp_path / "site.yaml"), Counter()
    for (_, kind), money in cost_breakdown(results.case, results.dataset.isel(point=0)).items():
        found[kind] += money
    rows = re.findall(r"^\| ([a-z ]+) \|.*\| ([\d,]+) \|$", page, re.M)
    assert dict(found) == approx({kind: float(money.replace(",", "")) for kind, money in rows}, rel=1e-4)
    assert results.pareto[["size.battery", "size.battery.power"]].iloc[0].tolist() == approx(
        [110, 55], rel=1e-4
    )
