"""The linter of the chapters' code finds what it should, on the right line."""

import pytest


def cell(code, folded=False):
    tags = ":tags: [hide-input]\n\n" if folded else ""
    return f"```{{code-cell}} ipython3\n{tags}{code}\n```\n\n"


def settings(code):
    return f"```{{code-cell}} ipython3\n:tags: [parameters]\n\n{code}\n```\n\n"


R = "r = 1  # 0 to 2: the ratio"


@pytest.mark.parametrize(
    ("page", "line", "fault"),
    [
        (cell("import os"), 2, "F401"),
        (cell("x = 1") + cell("print(y)"), 6, "F821"),
        (cell("x = 1", folded=True) + cell("print(x)"), 8, "only a folded cell defines it"),
        (cell("x=1"), 2, "not formatted"),
        (cell("# " + "a " * 40 + "a"), 2, "longer than 80"),
        (cell("# " + "a " * 50 + "a", folded=True), 4, "longer than 100"),
        ("```python\nimport os\n```\n", 2, "F401"),
        (settings(f"{R}\nh = 0.5"), 5, "a setting is written"),
        (settings("r = 3  # 0 to 2: the ratio"), 4, "outside its range"),
        (settings("\n".join([R] * 5)), 4, "1 to 4 settings"),
        (settings(R) + cell("for r in range(2):\n    print(r)"), 8, "rebinds `r`"),
        (settings(R + ", at ℓ = 80"), 4, "a setting is written"),
        (settings(R) + settings(R.replace("r =", "h =")), 10, "one cell of settings"),
    ],
)
def test_a_fault_is_found(page, line, fault):
    from cells import faults

    assert [at for at, message in faults(page) if fault in message] == [line]


def solution(code):
    return f"```{{solution-start}} a\n```\n\n{cell(code)}```{{solution-end}}\n```\n\n"


@pytest.mark.parametrize(
    ("above", "is_broken"),
    [
        (cell("s = 1") + cell("print(s)", folded=True), True),
        (cell("s = 1") + cell("s += 1"), True),
        (cell("s = 1") + cell("s = 2 * s"), True),
        (cell("s = 1") + cell("print([s * n for n in range(2)])"), True),
        (cell("s = 1\n\n\ndef f():\n    return s"), True),  # a later cell may call it
        (cell("s = 1") + solution("print(s)"), True),
        (cell("s = 1") + "It is {value}`2 * s:.1f`.\n\n", True),
        (cell("s = 1\nprint(s)"), False),  # run again, it makes its own
        (cell("for s in range(2):\n    print(s)"), False),
        (cell("def f(s):\n    return s"), False),
    ],
)
@pytest.mark.parametrize("code", ["s = 2", "for s in range(2):\n    print(s)"])
@pytest.mark.parametrize("below", [cell, solution])
def test_no_cell_may_rebind_what_is_needed_above_it(above, is_broken, code, below):
    from cells import _rebound, read

    page = above + below(code)
    found = [message for line, message in _rebound(read(page), page) if line > above.count("\n")]
    assert ["`s`" in message for message in found] == [True] * is_broken


@pytest.mark.parametrize(
    ("code", "reached"),
    [
        ("a = 2 * r\nb = a\nc = 1", "rab"),
        ("a = r\na = 1", "r"),
        ("def f(x=r):\n    return x\na = f()", "rfa"),
        ("def f(r):\n    return r", "r"),
        ("a = [r for r in range(2)]", "r"),
        ("a, b = [], {}\nfor n in [1]:\n    a.append(r)\nb[0] = a", "rabn"),
    ],
)
def test_a_change_to_a_setting_spreads_as_far_as_the_code_takes_it(code, reached):
    from names import spread

    assert spread({"r"}, code) == set(reached)


def test_what_a_notebook_needs_is_allowed():
    from cells import faults

    assert faults(cell("x = 1") + cell("import os\n\nos.sep, x")) == []
