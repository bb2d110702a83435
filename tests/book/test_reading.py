"""What a reader does between paragraphs: follow a link, search, find their place, print."""

import re

import pytest
from playwright.sync_api import expect

DESKTOP = {"width": 1280, "height": 800}
TYPESET = "() => window.MathJax?.startup?.promise"
FOLDED = re.compile("toggle-hidden")


def test_a_link_into_a_folded_box_opens_it_on_the_equation(visit, base_url):
    page = visit("book/colophon")
    page.goto(f"{base_url}book/background.html#eq-3-1")
    equation, box = page.locator("#eq-3-1"), page.locator(".admonition:has(#eq-3-1)")

    def is_shown_and_can_be_folded():
        page.evaluate(TYPESET)
        expect(equation).to_be_visible()
        expect(equation).to_be_in_viewport()
        assert box.evaluate("box => box.scrollTop") == 0
        box.locator(".admonition-title").click(position={"x": 12, "y": 12})
        expect(box).to_have_class(FOLDED)

    is_shown_and_can_be_folded()
    for address in ("#eq-3-1", "#"):  # from the same address, and from another
        page.evaluate("address => history.replaceState(null, '', address)", address)
        page.evaluate("""() => document.querySelector("article").appendChild(
            Object.assign(document.createElement("a"), { href: "#eq-3-1" })
        ).click()""")
        is_shown_and_can_be_folded()


def test_the_six_figures_stay_in_pairs_whichever_code_is_open(visit):
    gallery = visit("book/paper", viewport=DESKTOP).locator("#the-six-figures")
    places = """gallery => {
        const corner = node => (({ y, x }) => [y, x])(node.getBoundingClientRect());
        const listings = [...gallery.querySelectorAll("details")];
        return [...listings.map(one => [one]), listings].map(open => {
            listings.forEach(one => (one.open = open.includes(one)));
            return [...gallery.querySelectorAll("figure")].map(corner);
        });
    }"""
    layouts = gallery.evaluate(places)
    assert len(layouts) == 7
    for corners in layouts:
        assert corners == sorted(corners)
        assert [y for y, _ in corners[::2]] == [y for y, _ in corners[1::2]]


@pytest.mark.parametrize("mode", ["auto", "dark"])
def test_the_dark_theme_prints_as_the_light_one_and_comes_back(visit, mode):
    page = visit("book/index", color_scheme="dark")
    page.evaluate("mode => localStorage.setItem('mode', mode)", mode)
    page.reload()
    page.evaluate("""() => addEventListener("beforeprint", () => {
        const style = kind => getComputedStyle(document.querySelector(`article ${kind}`));
        window.printed = [style("p").color, style("img").filter];
    })""")
    page.pdf(page_ranges="1")
    ink, picture_filter = page.evaluate("printed")
    assert max(map(int, re.findall(r"\d+", ink))) < 80
    assert picture_filter == "none"
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")


def test_a_cited_entry_is_set_apart_and_marked(visit):
    page = visit("book/measuring")
    page.locator("article a[href^='references.html#']").first.click()
    entry, following = page.locator(".citation:target"), page.locator(":target + .citation")
    expect(entry).to_be_in_viewport()
    ground = "node => getComputedStyle(node).backgroundColor"
    assert entry.evaluate(ground) != following.evaluate(ground)
    gap = """entry => entry.nextElementSibling.querySelector("p").getBoundingClientRect().top
        - entry.querySelector("p").getBoundingClientRect().bottom"""
    assert entry.evaluate(gap) > 5


def search(page, base_url, words):
    page.goto(f"{base_url}search.html?q={words}")
    page.get_by_text("Search finished").or_(page.get_by_text("did not match")).wait_for()
    return page.locator("#search-results li")


def test_search_finds_an_equation_by_its_number(visit, base_url):
    page = visit("search")
    ours, wangs = "book/vacuum.html#eq-4-1", "book/approximate.html#w4-1"
    for words, expected in {
        "4.1": [ours, wangs],
        "Eq. (4.1)": [ours, wangs],
        "equation W4.1": [wangs],
        "(99.1)": [],
    }.items():
        links = search(page, base_url, words).locator("a").all()
        assert [link.get_attribute("href") for link in links] == expected


@pytest.mark.parametrize(("words", "match"), [("gravity", r"\bgravit"), ("body", r"\bbod")])
def test_each_excerpt_shows_the_match(visit, base_url, words, match):
    page = visit("search")
    results = search(page, base_url, words)
    excerpts = results.locator(".context")
    expect(excerpts).to_have_count(results.count())
    assert results.count() > 1
    assert [text for text in excerpts.all_inner_texts() if not re.search(match, text, re.I)] == []


def test_on_a_phone_the_drawers_show_this_page_and_close_on_a_section(visit):
    page = visit("book/instructors")
    page.locator(".primary-toggle:visible").click()
    expect(page.locator("dialog[open] li.current > a")).to_be_in_viewport()
    page.keyboard.press("Escape")
    page.locator(".secondary-toggle:visible").click()
    page.locator("dialog[open] a:visible").last.click()
    expect(page.locator("dialog[open]")).to_have_count(0)
    expect(page.locator(":target > :is(h2, h3)")).to_be_in_viewport()


def test_the_sidebar_shows_where_the_reader_is(visit, base_url):
    page = visit("book/index", viewport=DESKTOP)
    for name in ("colophon", "index"):
        page.goto(f"{base_url}book/{name}.html")
        expect(page.locator(".bd-sidebar-primary li.current > a")).to_be_in_viewport()
