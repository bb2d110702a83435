"""Each source is cited, and under a name of its own."""

import re
from collections import Counter
from pathlib import Path

from pybtex.database import parse_file

BOOK = Path(__file__).parents[2] / "book"
ENTRIES = {k: e for path in BOOK.glob("*.bib") for k, e in parse_file(path).entries.items()}


def test_each_source_is_cited():
    text = "".join(path.read_text("utf-8") for path in BOOK.glob("*.md"))
    cited = ",".join(re.findall(r"\{cite:[tp]\}`([^`]+)`", text))
    assert set(re.split(r",\s*", cited)) == set(ENTRIES)


def test_no_two_sources_print_alike():
    from gwcbr_book.citations import markdown

    names = [re.sub(r"\]\(<.*", "", markdown(entry, textual=True)) for entry in ENTRIES.values()]
    assert [name for name, count in Counter(names).items() if count > 1] == []


def test_collaborations_are_listed_by_the_alphabet_among_the_authors(site):
    html = (site / "book/references.html").read_text("utf-8")
    listed = re.sub(r"<[^>]+>", "", html[html.index('class="citation"') :])
    names = ["Abbott", "BICEP2 Collaboration", "Caprini", "Planck Collaboration.", "Pritchard"]
    assert sorted(names, key=listed.index) == names


def test_a_list_of_authors_that_is_cut_short_prints_as_et_al(site):
    html = (site / "book/detectors.html").read_text("utf-8")
    assert "Boileau et al., 2020" in re.sub(r"<[^>]+>", "", html)
