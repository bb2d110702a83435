"""Every built notebook runs and draws. `make test-oldest` and `test-newest` name this file."""

from functools import partial

import student

from gwcbr.notebook import show


def test_a_notebook_runs_and_draws_its_figures(site, notebook_name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code = student.code_of(site / f"_sources/notebooks/{notebook_name}.ipynb")
    run = student.run_all(code, draw=partial(show, alt="A picture."))
    html = (site / f"book/{notebook_name}.html").read_text("utf-8")
    assert len(run.figures) >= html.count("<figcaption>")
    assert student.not_numbers(run) == []
