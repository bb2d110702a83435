"""The printed edition."""

import re
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[2]
TOC = yaml.safe_load((ROOT / "_toc.yml").read_text("utf-8"))
BACK_MATTER = 3  # headings that only the PDF has: a part, the solutions and the shared code


@pytest.fixture(scope="module")
def pages(pdf):
    return [page.extract_text() for page in pdf.pages]


def source(name):
    return (ROOT / f"{name}.md").read_text("utf-8")


def title(name):
    return re.search(r"(?m)^# (.*)", source(name))[1]


def headings(pdf):
    """The parts and chapters of the outline, as (title, page), in order."""
    found = []
    for entry in pdf.outline:
        for heading in entry if isinstance(entry, list) else [entry]:
            if not isinstance(heading, list):
                text = " ".join(heading.title.replace("’", "'").split())
                found.append((text, pdf.get_destination_page_number(heading)))
    return found


def test_the_headings_are_those_of_the_contents(pdf):
    expected, number = [title(TOC["root"])], 0
    for part in TOC["parts"]:
        expected.append(part["caption"])
        for chapter in part["chapters"]:
            expected.append(f"{(number := number + 1)}. {title(chapter['file'])}")
    found = [text for text, _ in headings(pdf)]
    # The front page has no part above it, so the outline lists its sections beside the chapters.
    for section in re.findall(r"(?m)^## (.*)", source(TOC["root"])):
        found.remove(section)
    assert found[:-BACK_MATTER] == expected


def test_it_holds_the_whole_book(site, pdf, pages):
    assert 'href="../gwcbr.pdf"' in (site / "book/index.html").read_text("utf-8")
    text = "\n".join(pages)
    html = "".join(path.read_text("utf-8") for path in site.glob("book/*.html"))
    for label in re.findall(r'number">((?:Fig\.|Exercise) [\d.]+)', html):
        assert label in text
    assert text.count("Solution to") == html.count('class="solution ')
    assert "(W2.11)" in text
    assert "def random_sky" in text
    assert "def draw_sticks" not in text
    assert not re.findall(r"\\(?:frac|tau|ell|mathrm)\b|chevron", text)

    links = [note.get_object() for page in pdf.pages for note in page.get("/Annots", [])]
    assert sum("/Dest" in link for link in links) > 100
    assert all(link["/A"]["/URI"].startswith("http") for link in links if "/Dest" not in link)


def test_it_has_every_equations_number(site, pages):
    text = "".join(pages)
    html = "".join(path.read_text("utf-8") for path in site.glob("book/*.html"))
    numbers = re.findall(r"\\tag\{(\d+\.\d+)\}", html)
    assert len(numbers) > 50
    assert [number for number in numbers if f"({number})" not in text] == []


def span(pdf, name):
    """The pages on which some of a chapter is printed."""
    found = headings(pdf)
    (place,) = (n for n, (text, _) in enumerate(found) if text.endswith(f". {title(name)}"))
    return range(found[place][1], found[place + 1][1] + 1)


def printed(pdf, pages, name):
    return " ".join(" ".join(pages[n] for n in span(pdf, name)).replace("’", "'").split())


def test_each_term_of_the_glossary_has_a_page_of_its_chapter(pdf, pages):
    text = printed(pdf, pages, "book/glossary")
    entries = re.findall(r"(?m)^(\w.*)\n(?:  .*\n)*?  \[\]\(([\w-]+)\.md", source("book/glossary"))
    assert len(re.findall(r"\(p\. ?\d+\)", text)) >= len(entries) > 0
    checked = 0
    for term, chapter in entries:
        # A term that opens its entry, and that no line break or symbol has changed.
        if entry := re.search(rf"\) {re.escape(term)}\. .*?\(p\. ?(\d+)\)", text):
            assert entry[1] in [pages[n].split()[-1] for n in span(pdf, f"book/{chapter}")], term
            checked += 1
    assert checked > len(entries) / 2


def test_every_figure_is_within_its_chapter(site, pdf, pages):
    for part in TOC["parts"]:
        for name in (chapter["file"] for chapter in part["chapters"]):
            text, html = printed(pdf, pages, name), (site / f"{name}.html").read_text("utf-8")
            after_the_title = text[text.index(f". {title(name)}") :]
            for label in re.findall(r'number">(Fig\. [\d.]+)', html):
                assert label in after_the_title


def test_the_solutions_are_at_the_back(pdf, pages):
    _, first = headings(pdf)[1 - BACK_MATTER]
    assert "Solution to" in pages[first]
    assert "Solution to" not in "".join(pages[:first])


def test_a_link_to_a_chapter_gives_its_page(pdf, pages):
    front = " ".join(" ".join(pages[: span(pdf, "book/pictures")[0] + 1]).split())
    chapters = re.findall(r"\]\(([\w-]+)\.md\)", source("book/index"))
    feet = [pages[span(pdf, f"book/{name}")[0]].split()[-1] for name in chapters]
    assert re.findall(r"\(p\. ?(\d+)\)", front)[: len(feet)] == feet != []


def test_no_page_is_nearly_empty(pdf, pages):
    sparse = [
        number
        for number, (page, text) in enumerate(zip(pdf.pages[:-1], pages, strict=False), 1)
        if len(text) < 500 and not page.get("/Resources", {}).get("/XObject")
    ]
    assert sparse == []


@pytest.mark.usefixtures("pdf")
@pytest.mark.parametrize("text", ["= (1, 2)", "== b", "- a", "+ a", "/ a: b", "1. a"])
def test_text_is_not_read_as_markup(text):
    import typst
    from gwcbr_book.pdf import to_typst

    source = to_typst(f"<p><em>{text}</em></p><p>{text}</p>").encode()
    for kind in ("heading", "list", "enum", "terms"):
        probe = f'#show {kind}: it => panic("read as {kind}")\n'.encode()
        assert typst.compile(probe + source).startswith(b"%PDF")
