"""Every page in a real browser. The `visit` fixture also fails on errors and outside requests."""

import io
import re
from urllib.parse import unquote

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from matplotlib.image import imread

TYPESET = "() => window.MathJax?.startup?.promise"
UNFOLD = """() => {
    document.head.append(Object.assign(document.createElement("style"), {
        textContent: "* { transition: none !important; animation: none !important }",
    }));
    document.querySelectorAll("article details").forEach(node => (node.open = true));
    document.querySelectorAll(".toggle-hidden .admonition-title").forEach(node => node.click());
}"""
# To measure contrast is slow, and most of a page's tokens and paragraphs look alike. In each kind
# of box, a piece is kept only if some part of it has a look that has not yet been seen there.
DROP_REPEATS = """() => {
    const seen = new Set();
    const boxes = n => (n ? `${boxes(n.parentElement)}>${n.tagName}.${n.className}` : "");
    const look = node => {
        const style = getComputedStyle(node);
        const paint = [style.color, style.backgroundColor, style.opacity, style.font];
        return [boxes(node), ...paint, style.textDecorationLine].join();
    };
    const hasText = node => [...node.childNodes].some(n => n.nodeType === 3 && n.data.trim());
    const isNew = kind => !seen.has(kind) && seen.add(kind);
    const repeats = [...document.querySelectorAll("pre > span, article p, article dt")].filter(
        piece => ![piece, ...piece.querySelectorAll("*")]
            .filter(node => hasText(node) && node.checkVisibility())
            .map(node => look(node.parentElement) + look(node))
            .filter(isNew).length
    );
    repeats.forEach(piece => piece.remove());
}"""
# MathJax's inner glyphs are hidden from screen readers, and are thousands.
DROP_GLYPHS = """() => [...document.querySelectorAll("mjx-math")]
    .map(math => [math, math.getBoundingClientRect()])
    .forEach(([math, { width, height }]) => {
        math.replaceChildren();
        Object.assign(math.style, { width: `${width}px`, height: `${height}px` });
    })"""
VISIBLE_CODE = "pre:not(.cell details pre)"  # what is folded may be wider
COLOUR_RULES = ["color-contrast", "link-in-text-block"]
PHONE, DESKTOP = {"width": 375, "height": 700}, {"width": 1280, "height": 800}


def serious_faults(page):
    """What axe-core finds, in the light theme and the dark. It takes the page apart."""

    def run(**options):
        options |= {"resultTypes": ["violations"], "preload": False}
        violations = page.evaluate("async o => (await axe.run(o)).violations", options)
        return [
            (fault["id"], node["html"][:120])
            for fault in violations
            if fault["impact"] in ("serious", "critical")
            for node in fault["nodes"]
        ]

    page.evaluate(Axe().axe_script)
    page.evaluate(DROP_GLYPHS)
    faults = run(rules={rule: {"enabled": False} for rule in COLOUR_RULES})
    page.evaluate(DROP_REPEATS)
    for theme in ("light", "dark"):
        page.emulate_media(color_scheme=theme)
        page.wait_for_selector(f"html[data-theme={theme}]", state="attached")
        faults += run(runOnly=COLOUR_RULES)
    return faults


def test_a_page_is_whole_and_accessible_on_a_phone_and_fits_a_desktop(
    visit, page_name, site, base_url
):
    page = visit(f"book/{page_name}")
    page.evaluate(TYPESET)
    assert page.locator(".math:not(:has(mjx-container)), mjx-merror").count() == 0
    assert page.locator("mjx-container [style*='color: red']").count() == 0  # an unknown macro
    prose = page.evaluate("""() => {
        const copy = document.querySelector("article").cloneNode(true);
        copy.querySelectorAll("pre, code, script, .math").forEach(node => node.remove());
        return copy.textContent;
    }""")
    assert not re.findall(r"\$|\{value\}|\bnan\b|np\.float", prose)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert page.evaluate("[...document.images].filter(i => !i.naturalWidth || !i.alt).length") == 0

    for link in set(page.evaluate("[...document.querySelectorAll('a[href]')].map(a => a.href)")):
        if link.startswith("http://127.0.0.1"):
            assert link.startswith(base_url)
            path, _, anchor = unquote(link.removeprefix(base_url)).partition("#")
            assert (site / path).is_file(), link
            assert not anchor or f'id="{anchor}"' in (site / path).read_text("utf-8"), link

    # An alt text is typed, so a number in it would not follow the picture. Years may stay.
    alts = page.evaluate("[...document.querySelectorAll('article img')].map(i => i.alt)")
    assert [alt for alt in alts if re.search(r"\d", re.sub(r"\b(19|20)\d\d\b", "", alt))] == []
    numbered = 0 if page_name == "index" else len(alts)  # "Fig. 1" would pass for the paper's
    assert page.locator("figure .caption-number").count() == numbered

    page.evaluate(UNFOLD)
    assert overflowing(page, "div.math") == []
    page.set_viewport_size(DESKTOP)
    assert overflowing(page, VISIBLE_CODE) == []
    page.set_viewport_size(PHONE)
    assert serious_faults(page) == []


def overflowing(page, kind):
    """The start of each box of this kind that is in view and must be scrolled."""
    script = """kind => [...document.querySelectorAll(`article ${kind}`)]
        .filter(box => !box.closest("details:not([open])"))
        .filter(box => [box, ...box.children].some(part => part.scrollWidth > box.clientWidth))
        .map(box => box.textContent.slice(0, 60))"""
    return page.evaluate(script, kind)


def test_the_check_of_outside_requests_can_fail(visit, base_url):
    outside = base_url.removesuffix("path/")  # our own server, but not the site
    visit("book/colophon").evaluate("url => fetch(url)", outside)
    assert visit.problems == [outside]
    visit.problems.clear()


def test_the_check_of_width_can_fail(visit):
    page = visit("book/background", viewport=DESKTOP)
    page.evaluate(f"document.querySelector('article {VISIBLE_CODE}').textContent = 'x'.repeat(100)")
    page.evaluate(UNFOLD)
    assert overflowing(page, VISIBLE_CODE) == ["x" * 60]


@pytest.mark.parametrize(
    ("part", "colour"), [("p", "#eee"), ("pre > .n", "#eee"), ("pre > .n", "#111")]
)
def test_the_accessibility_check_can_fail(visit, part, colour):
    page = visit("book/instructors" if part == "p" else "book/contributing")
    page.locator(f"article {part}").last.evaluate(f"node => node.style.color = '{colour}'")
    assert "color-contrast" in dict(serious_faults(page))


def test_a_picture_takes_the_dark_themes_ground(visit):
    page = visit("book/index", color_scheme="dark")
    picture, ground = (
        imread(io.BytesIO(page.locator(part).first.screenshot()))[2, -3, :3]
        for part in ("article img", "article h1")
    )
    assert ground.max() < 0.2
    np.testing.assert_allclose(picture, ground, atol=0.01)


def test_the_phone_menu_opens(visit):
    page = visit("book/index")
    page.locator(".primary-toggle:visible").click()
    page.locator(".bd-sidebar-primary a:visible", has_text="Transfer functions").click()
    page.wait_for_url("**/book/transfer.html")
    assert page.locator("article h1").inner_text().split(maxsplit=1)[1].startswith("Transfer")


def test_search_finds_transfer_function(visit):
    page = visit("book/index", viewport={"width": 1300, "height": 800})
    page.locator(".search-button__button:visible").first.click()
    page.locator("input[type=search]:visible").fill("transfer function")
    page.keyboard.press("Enter")
    page.wait_for_url("**/search.html*")
    result = page.locator("#search-results a[href*='transfer.html']").first
    assert "Transfer functions" in result.inner_text()


def test_search_finds_either_spelling(visit, base_url):
    page = visit("search")
    found = []
    for words in ("polarization reionized", "Polarisation reionised"):
        page.goto(f"{base_url}search.html?q={words}")
        page.get_by_text("Search finished").or_(page.get_by_text("did not match")).wait_for()
        found.append(page.locator("#search-results a").all_inner_texts())
    assert found[0] == found[1] != []


def test_every_old_address_leads_to_a_section(site):
    moved = re.findall(
        r'"([\w-]+)#(.+)": "(.*)#(.+)"', (site / "_static/moved.js").read_text("utf-8")
    )
    assert moved
    for page, old, other_page, new in moved:
        assert f'id="{old}"' not in (site / f"book/{page}.html").read_text("utf-8")
        assert f'id="{new}"' in (site / "book" / (other_page or f"{page}.html")).read_text("utf-8")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("inflation.html#an-experiment-of-1995", "in-use.html#an-experiment-of-1995"),
        ("vacuum.html#out-of-the-horizon", "vacuum.html#horizon-exit"),
    ],
)
def test_the_browser_follows_an_old_address(visit, base_url, old, new):
    page = visit("book/index")
    page.goto(f"{base_url}book/{old}", wait_until="commit")
    page.wait_for_url(f"**/book/{new}")


def test_the_site_works_from_files(visit, site):
    page = visit("index", base=f"{site.as_uri()}/")
    page.wait_for_url("**/book/index.html")
    page = visit("book/background", base=f"{site.as_uri()}/")
    page.evaluate(TYPESET)
    assert page.locator("mjx-container").count() > 0
    assert page.locator(".explorer polyline").count() == 3


def test_solutions_are_folded_until_asked_for(visit):
    page = visit("book/background")
    solution = page.locator("div.solution").first
    assert "toggle-hidden" in solution.get_attribute("class")
    solution.locator(".admonition-title").click(position={"x": 12, "y": 12})
    assert "toggle-hidden" not in solution.get_attribute("class")
    assert "Rh reaches" in solution.locator(".cell_output").inner_text()
