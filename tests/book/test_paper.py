"""The page that leads from the paper to the book and to the package, and the verdict on it."""

import pkgutil
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import gwcbr

ROOT = Path(__file__).parents[2]
EQUATIONS_BY_SECTION = {1: 1, 2: 11, 3: 8, 4: 4, 5: 2, 6: 0}  # counted in the paper
TABLE = re.findall(
    r"(?m)^\| (?:\*\*(§\d)\*\*|\((W[\d.]+)\)) .*? \| (.*) \| `(.*)` \|$",
    (ROOT / "book/paper.md").read_text("utf-8"),
)


def test_no_section_or_equation_is_left_out():
    expected = [
        label
        for section, count in EQUATIONS_BY_SECTION.items()
        for label in [f"§{section}", *(f"W{section}.{n}" for n in range(1, count + 1))]
    ]
    assert [section or equation for section, equation, _, _ in TABLE] == expected


@pytest.mark.parametrize(("section", "equation", "places", "name"), TABLE)
def test_each_row_leads_somewhere(section, equation, places, name):
    assert pkgutil.resolve_name(f"gwcbr.{name}") is not None
    links = re.findall(r"\[(.*?)\]\((.*?)\)", places)
    assert links
    for title, page in links:
        text = (ROOT / "book" / page).read_text("utf-8")
        assert f"\n# {title}\n" in text
        assert section or text.count(f"\\tag{{{equation}}}") == 1


def test_each_equation_links_to_its_display(site):
    html = (site / "book/paper.html").read_text("utf-8")
    for _, equation, places, _ in TABLE:
        if equation:
            page, anchor = re.search(r"\((.*)\.md", places)[1], equation.lower().replace(".", "-")
            assert f'href="{page}.html#{anchor}"' in html
            assert f'id="{anchor}"' in (site / f"book/{page}.html").read_text("utf-8")


def test_only_the_papers_equation_numbers_are_typed_and_all_carry_a_w():
    text = "".join(path.read_text("utf-8") for path in ROOT.glob("book/*.md"))
    assert sorted(re.findall(r"\\tag\{(.*?)\}(?!`)", text)) == sorted(r[1] for r in TABLE if r[1])
    assert re.findall(r"(?:Eqs?\.|Equations?) \(\d.*", text.replace("her Eq. (2.7)", "")) == []


def test_the_front_page_and_the_readme_lead_to_it():
    assert "(book/paper.md)" in (ROOT / "README.md").read_text("utf-8").partition("```")[0]
    assert "(paper.md)" in (ROOT / "book/index.md").read_text("utf-8").partition("```")[0]


def test_the_audit_tells_the_method_from_its_printed_constants(chapter):
    """One test, so that the chapter runs once.

    The counts are those of fully converged fits, each from the paper's constants.
    """
    c = chapter("audit")
    counts = [len(c.then), len(c.meeting("refitted")), len(c.meeting("as printed"))]
    assert counts == [48, 19, 2]
    assert len(c.meeting("refitted", c.strict)) == 14
    assert all("1+z = 1100" in names for names in c.meeting("as printed"))
    readme = (ROOT / "README.md").read_text("utf-8")
    assert set(map(str, counts)) <= set(re.findall(r"\d+(?:\.\d+)*", readme))

    # The example meets her bounds, by spectra that owe nothing to the audit's own code.
    ours, true = (
        gwcbr.spectrum(gwcbr.Cosmology(), method).tt[2:]
        for method in (c.refitted[c.usual], gwcbr.BOLTZMANN_1995)
    )
    error = 100 * abs(ours / ours[0] / (true / true[0]) - 1)
    worst = [error[: lmax - 1].max() for lmax in (50, 120, 300)]
    assert np.less(worst, [2, 10, 20]).all()
    assert c.worst["refitted"][c.usual] == pytest.approx(worst)

    # Only a comparison with a Boltzmann code can be judged against today's physics.
    compared = {key for key, claim in c.claims.items() if c.needs_boltzmann(claim)}
    assert {key for key in compared if c.claims[key].number} == {
        *("accuracy-50", "accuracy-120", "accuracy-300", "twl", "peak-boltzmann")
    }
    extremes = [c.fixed.max(), c.prescribed.min(), c.prescribed.max()]
    assert extremes == pytest.approx([0.34, 0.25, 0.68], abs=0.005)


def test_the_formulas_errors_in_plancks_universe_under_both_redshifts(chapter):
    c = chapter("in-use")
    papers = [abs(c.full[:101]).max(), abs(c.bare).max()]
    todays = [abs(c.full_later[:101]).max(), abs(c.bare_later).max()]
    assert papers == pytest.approx([0.102, 0.389], abs=0.002)
    assert todays == pytest.approx([0.195, 0.254], abs=0.002)


def test_an_earlier_start_raises_a_peak_less_than_it_raises_one_wave():
    early = gwcbr.Cosmology()
    late = replace(early, z_lss=1099)

    def power(cosmo, k=30 * early.k_eq):
        quarter_period = np.array([-np.pi / 4, np.pi / 4]) / k
        return np.sum(gwcbr.Exact().derivative(cosmo, k, cosmo.tau_lss + quarter_period) ** 2)

    def height(cosmo):
        s = gwcbr.spectrum(cosmo, "exact")
        return s.dl()[s.second_peak()]

    at_fixed_k = (late.R_lss / early.R_lss) ** 2
    at_the_peak = at_fixed_k * (early.tau_lss / late.tau_lss) ** 2
    assert power(early) / power(late) == pytest.approx(at_fixed_k, rel=0.015)
    assert height(early) / height(late) == pytest.approx(at_the_peak, rel=0.015)
