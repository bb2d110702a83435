"""Turn the article of a web page into HTML for print, with marks that ``pdf.lua`` reads."""

import json
import re
from itertools import product
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup

# Folded drawing code, moving pictures (their stills stay) and all that only a browser can use.
WEB_ONLY = (
    "details.hide, .web-only, .text_html, script, .headerlink, .toctree-wrapper, "
    ".citation > .label, .cell:has(a[download]), colgroup"
)
# TeX that Pandoc or Typst would set wrongly, and what they set well.
PLAINER_TEX = {
    r"(?:\||\\lvert)(.+?)(?:\||\\rvert)": r"\\left|\1\\right|",
    r"\\big[lr]|\\!": "",
    r"\\;": r"\\,\\,",
    r"\\Bigl": r"\\left",
    r"\\Bigr": r"\\right",
    r"([_^])(\d)": r"\1{\2}",  # in TeX, x^22 is x² times 2
    r"\\(begin|end)\{split\}": "",
    r"(?s)&(?=(?:(?!\\begin).)*\\end\{cases\})": r"& \\quad ",  # Typst leaves no gap there
}
INVITATION = "# Change these, and run all cells again.\n"  # which paper cannot
FEW_ROWS, FEW_CHARACTERS = 20, 1500  # a table with no more of either is kept on one page


def fragment(html: str) -> Any:
    return BeautifulSoup(html, "html.parser")


def call(tag: Any, function: str, *arguments: str) -> None:
    """Have ``pdf.lua`` wrap a block in a function of ``pdf.typ``."""
    quoted = ", ".join(json.dumps(text, ensure_ascii=False) for text in arguments)
    kept = {"id": tag["id"]} if tag.has_attr("id") else {}
    tag.name, tag.attrs = "div", {"data-call": f"{function}({quoted})"} | kept


def article(html: str, name: str) -> Any:
    """The article of the page ``name``, with links that work within a single document."""
    page = fragment(html[html.index("<article") : html.rindex("</article>")]).article
    for tag in page.select(WEB_ONLY):
        tag.extract()
    _localize_links(page, name)
    for tag in page.select("h1, h2, h3, h4"):  # level 1 is for the parts
        tag.name = f"h{int(tag.name[1]) + 1}"
    for pre in page.select("pre"):
        source = pre.find_parent(class_=re.compile("highlight-(ipython3|python)"))
        text = pre.get_text().removeprefix(INVITATION)
        pre.attrs, pre.string = {"class": "python"} if source else {}, text
    _mark_mathematics(page)
    _mark_blocks(page)
    _mark_glossary(page)
    page["id"] = name
    return page


def _localize_links(page: Any, name: str) -> None:
    for tag in page.select("[id]"):
        tag["id"] = f"{name}--{tag['id']}".replace("/", "-")  # Typst's labels allow no slash
    for link in page.select("a[href]:not([href*='://'])"):
        path, _, anchor = link["href"].partition("#")
        target = Path(path).stem or name
        if path and not path.endswith(".html"):  # a download
            link.unwrap()
            continue
        link["href"] = f"#{target}--{anchor}" if anchor else f"#{target}"
        is_citation = target == "references" and anchor
        if target != name and not is_citation:  # paper cannot be clicked
            link["data-paged"] = "yes"


def _mark_mathematics(page: Any) -> None:
    for tag, (pattern, replacement) in product(page.select(".math"), PLAINER_TEX.items()):
        tag.string = re.sub(pattern, replacement, tag.get_text())
    for tag in page.select("div.math"):
        number = re.search(r"\\tag\{(.*?)\}", tex := tag.get_text())
        tag.string = re.sub(r"\\tag\{.*?\}", "", tex)
        call(tag, "equation", f"({number[1]})" if number else "")


def _mark_blocks(page: Any) -> None:
    for tag in page.select(".admonition"):
        kind = next((name for name in ("exercise", "solution") if name in tag["class"]), "note")
        call(tag.select_one(".admonition-title"), "heading-line")
        call(tag, "panel", kind)
        tag["data-kind"] = kind
    for tag in page.select("figure"):
        image = tag.img.extract()
        for number in tag.select(".caption-number"):
            number.name = "strong"
        tag.figcaption.name = "div"
        in_gallery = tag.parent.get("id", "").endswith("the-six-figures")
        path = image["src"].removeprefix("..")
        call(tag, "thumbnail" if in_gallery else "picture", path, image["alt"])
    if thumbnails := page.select("[data-call^=thumbnail]"):
        gallery = thumbnails[0].wrap(fragment("<div></div>").div)
        gallery.extend(thumbnails[1:])
        call(gallery, "gallery")
    for table in page.select("table"):
        if len(table.select("tr")) <= FEW_ROWS and len(table.get_text()) <= FEW_CHARACTERS:
            call(table.wrap(fragment("<div></div>").div), "whole")
    for tag in page.select("dl.py"):
        call(tag.dt, "signature")
        call(tag.dd, "indented")
        tag.name = "div"


def _mark_glossary(page: Any) -> None:
    """Make it the index too: each term in one paragraph, which ends in its page."""
    for glossary in page.select("dl.glossary"):
        for term, meaning in zip(glossary.select("dt"), glossary.select("dd"), strict=True):
            if (link := meaning.p.contents[-1]).name == "a":  # unless its chapter was cut
                link.string = "→"  # in place of the section's title
            meaning.p.insert(0, fragment(f"<strong>{term.decode_contents()}.</strong> "))
            term.extract()
            meaning.unwrap()
        call(glossary, "glossary")
