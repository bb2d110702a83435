"""Small documents, set as the printed edition is. They need no built book."""

import io

import pytest
import typst
from gwcbr_book import pandoc, pdf
from pypdf import PdfReader

pytestmark = pytest.mark.skipif(pandoc.program() is None, reason="no Pandoc can run")
MOST_OF_A_PAGE = "<p>text</p>" * 25


def pages(html, folder):
    """The words on each page after the contents."""
    source = (pdf.HERE / "pdf.typ").read_text("utf-8") + pdf.to_typst(html)
    made = typst.compile(source.encode(), root=str(folder), sys_inputs={"title": "", "author": ""})
    return [page.extract_text().split() for page in PdfReader(io.BytesIO(made)).pages[1:]]


def test_an_apostrophe_after_a_digit_is_no_prime(tmp_path):
    (page,) = pages("<p>BICEP2’s CAMB 2.0.5’s</p>", tmp_path)
    assert page[:3] == ["BICEP2’s", "CAMB", "2.0.5’s"]


@pytest.mark.parametrize(
    ("opening", "call"),
    [("<p>Start</p>", "whole()"), ("<h3>Start</h3><p>One line</p>", 'panel("exercise")')],
)
def test_what_leads_into_a_block_goes_with_it_to_the_next_page(opening, call, tmp_path):
    block = f"<div data-call='{call}'>{MOST_OF_A_PAGE}</div>"
    _, second = pages(f"{MOST_OF_A_PAGE}{opening}{block}", tmp_path)
    assert second[0] == "Start"


def test_text_fills_the_page_on_which_a_tall_picture_does_not_fit(tmp_path):
    square = '<svg xmlns="http://www.w3.org/2000/svg" width="10" height="10"/>'
    (tmp_path / "square.svg").write_text(square, "utf-8")
    picture = """<div data-call='picture("/square.svg", "A square")'><p>Caption</p></div>"""
    first, second = pages(f"{MOST_OF_A_PAGE}{picture}<p>After</p>", tmp_path)
    assert "After" in first
    assert "Caption" in second
