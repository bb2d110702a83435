"""The README's code must run, and the headline figures that it repeats must be the current ones."""

import json
import re
from pathlib import Path

import gwcbr

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text("utf-8")


def test_its_example_runs(capsys):
    exec(re.search(r"(?s)```python\n(.*?)```", README)[1], {})
    assert 5e-4 < float(capsys.readouterr().out) < 8e-4


def test_its_speeds_are_the_lower_end_of_the_stored_benchmarks():
    results = json.loads((ROOT / "gwcbr/reference/benchmarks.json").read_text("utf-8"))
    rows = results["A new cosmology"] + results["Today's universe"]
    for name in ("approximate", "exact", "boltzmann"):
        quoted = float(re.search(rf"`{name}`[^`]*?([\d.]+)\s*×", README)[1])
        lowest = min(float(row[2].split()[0]) for row in rows if row[0] == name)
        assert lowest / 3 < quoted <= lowest


def test_its_error_of_the_papers_formula_is_todays():
    wang, true = (gwcbr.spectrum(gwcbr.Cosmology(), m).tt[2:] for m in ("approximate", "boltzmann"))
    assert f"{abs(wang / true - 1).max():.0%}" in re.findall(r"[\d.]+%", README)
