import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

import gwcbr
from gwcbr.teaching.galaxy import dust_dl

MOVING = ["pictures", "background", "explorer", "detectors"]


def assert_drawn(page, name, values, pixels=0.05):
    """The curve's height on the screen is a straight-line map of the package's values."""
    points = page.locator(f"polyline[data-series={name}]").first.get_attribute("points")
    y = [float(point.split(",")[1]) for point in points.split()]
    slope, offset = np.polyfit(values, y, 1)
    assert slope < 0
    np.testing.assert_allclose(y, slope * values + offset, atol=pixels)


def read_out(page, name):
    cells = page.locator(f".explorer tr[data-series={name}] td").all_inner_texts()
    return [float(cell) for cell in cells[1:]]


def slide(explorer, name, value):
    """Put a slider on one of its values."""
    controls = json.loads(explorer.locator("script").text_content())["controls"]
    (values,) = (control["values"] for control in controls if control["label"].startswith(name))
    explorer.get_by_role("slider", name=re.compile(f"^{name}")).fill(str(values.index(value)))


def forecast(explorer):
    """σ(r) and r/σ(r), as they are shown."""
    text = explorer.locator(".explorer-verdict").inner_text()
    return [float(number) for number in re.findall(r"= ([\d.e-]+)", text)]


def test_the_wave_follows_the_keyboard(visit):
    page = visit("book/background", color_scheme="dark")
    assert not page.locator("figure:has(.explorer) img").is_visible()
    cosmo, tau = gwcbr.Cosmology(), np.arange(0, 801, 4)
    for y in (1.25, 1.5):
        page.get_by_role("slider", name="wavenumber").press("ArrowRight")
        for name in ("exact", "approximate", "matter"):
            k = y * cosmo.k_eq
            expected = gwcbr.METHODS[name].derivative(cosmo, k, tau) / k
            assert_drawn(page, name, expected)
            assert read_out(page, name) == pytest.approx([expected[tau == 224][0]], rel=1e-3)


def test_the_spectrum_follows_touch_and_keyboard(visit):
    page = visit("book/explorer", has_touch=True)
    hubble = page.get_by_role("slider", name="Hubble")
    hubble.tap(position={"x": hubble.bounding_box()["width"] - 3, "y": 16})
    page.get_by_role("slider", name="matter density").press("Home")
    page.get_by_role("slider", name="tilt").last.press("ArrowLeft")
    page.get_by_role("checkbox", name="sudden").tap()
    page.get_by_role("checkbox", name="twl").tap()
    assert page.locator("polyline[data-series=twl]").count() == 0

    cosmo, law = gwcbr.Cosmology(h=0.8, Omega_m=0.2), gwcbr.PowerLaw(n_t=-0.2, pivot=0.002)
    dl = {name: gwcbr.spectrum(cosmo, name, 300, law).dl() for name in ("boltzmann", "sudden")}
    for name, values in dl.items():
        assert_drawn(page, name, np.log(values[np.r_[2, 3, 5:301:5]]))
        expected = [values[100], values[100] / dl["boltzmann"][100]]
        assert read_out(page, name) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("seed", range(3))
def test_b_modes_between_the_computed_spectra_are_the_packages(visit, chapter, seed):
    page, rng = visit("book/explorer"), np.random.default_rng(seed)
    explorer, chosen = page.locator(".explorer").first, []
    for name in ("strength", "tilt", "optical", "lensing", "frequency", "arcmin", "fraction"):
        slider = explorer.get_by_role("slider", name=name)
        slider.fill(str(rng.integers(int(slider.get_attribute("max")))))
        slider.press("ArrowRight")
        chosen.append(float(slider.get_attribute("aria-valuetext")))
    r, n_t, tau, removed, ghz, depth, f_sky = chosen
    ell = json.loads(explorer.locator("script").text_content())["x"]["values"]
    cosmo = replace(gwcbr.PLANCK_2018, tau_reio=tau)
    s = gwcbr.spectrum(cosmo, "boltzmann", 400, gwcbr.PowerLaw(r=r, n_t=n_t))
    waves = s.dl("bb", units="muK2")
    assert_drawn(page, "waves", np.log(waves[np.int_(ell)]), pixels=0.25)  # about 1%
    table = np.loadtxt(Path(__file__).parents[2] / "gwcbr/teaching/scalars.txt")
    lensing = table[table[:, 0] == 80, 3][0] * (1 - removed / 100)
    dust = chapter("dust").dust_dl(np.array(ell), ghz)
    assert_drawn(page, "dust", np.log(dust))
    measuring = chapter("measuring")
    noise = measuring.total(0, A_L=0, depth=depth)[measuring.ell == 80][0] * 80 * 81 / (2 * np.pi)
    parts = {"waves": waves[80], "lensing": lensing, "dust": dust[ell.index(80)], "noise": noise}
    error = (sum(parts.values()) - waves[80]) * np.sqrt(2 / (f_sky * 161 * 30))
    for name, value in (parts | {"sum": sum(parts.values()), "error": error}).items():
        assert read_out(page, name) == pytest.approx([value], rel=0.01)

    # That chapter's forecast, with these waves and this dust.
    to_cl = 2 * np.pi / (measuring.ell * (measuring.ell + 1))
    rivals = measuring.total(0, 1 - removed / 100, depth) + to_cl * dust_dl(measuring.ell, ghz)
    share = measuring.band(to_cl * waves[measuring.ell] / r) / measuring.band(rivals)
    sigma = np.sum(measuring.nu * f_sky / measuring.f_sky / 2 * share**2) ** -0.5
    assert forecast(explorer) == to_two_digits(sigma, r / sigma, slack=0.005)


def to_two_digits(*values, slack=0.001):
    """Equal to the values, rounded; ``slack`` allows for the interpolated, rounded spectra."""
    return [
        pytest.approx(value, abs=0.05 * 10 ** np.floor(np.log10(value)) + slack * value)
        for value in values
    ]


def test_without_dust_the_forecast_is_that_of_the_chapter_on_measuring(visit, chapter):
    explorer = visit("book/explorer").locator(".explorer").first
    measuring, still = chapter("measuring"), chapter("explorer")
    assert forecast(explorer)[:1] == to_two_digits(still.sigma_r(dust=still.dust))
    explorer.get_by_role("checkbox", name="dust").uncheck()
    assert forecast(explorer) == [0.0042, 2.4]
    for depth, f_sky, removed in [(3, 0.014, 0), (1, 0.014, 71), (0.5, 0.7, 99), (30, 0.005, 40)]:
        for name, value in {"depth": depth, "sky": f_sky, "lensing": removed}.items():
            slide(explorer, name, value)
        on_its_patch = measuring.sigma_r(depth=depth, A_L=1 - removed / 100)
        assert still.sigma_r(depth, removed / 100) == pytest.approx(on_its_patch, rel=1e-3)
        sigma = on_its_patch * np.sqrt(measuring.f_sky / f_sky)
        assert forecast(explorer) == to_two_digits(sigma, 0.01 / sigma)
        assert ("delensed" in explorer.locator(".explorer-legend").inner_text()) == (removed > 0)
    assert 1 - still.removable(3) == pytest.approx(measuring.delensed(3)["A_L"])


def test_what_is_unticked_leaves_the_sum_and_no_state_shows_a_non_number(visit):
    page = visit("book/explorer")
    explorer, parts = page.locator(".explorer").first, ["waves", "noise", "lensing", "dust"]
    while parts:
        assert read_out(page, "sum") == pytest.approx(
            sum(np.array([read_out(page, name) for name in parts])), rel=0.01
        )
        explorer.get_by_role("checkbox", name=parts.pop()).uncheck()
        for end in (0, 1):
            explorer.get_by_role("slider").evaluate_all(
                """(sliders, end) => sliders.forEach(slider => {
                    slider.value = end * slider.max;
                    slider.dispatchEvent(new Event("input"));
                })""",
                end,
            )
            assert not re.search("NaN|Infinity|undefined|null", explorer.inner_html())
    assert forecast(explorer) == []


def test_slider_label_and_picture_agree_after_back(visit, base_url):
    page = visit("book/background")
    slider = page.get_by_role("slider", name="wavenumber")
    slider.press("End")
    page.get_by_role("checkbox", name="matter").uncheck()
    page.goto(f"{base_url}book/colophon.html")
    page.go_back()
    page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
    (control,) = json.loads(page.locator(".explorer script").text_content())["controls"]
    y, cosmo = control["values"][int(slider.input_value())], gwcbr.Cosmology()
    assert page.locator(".explorer-slider").first.inner_text().endswith(f"= {y:g}")
    assert_drawn(
        page, "exact", gwcbr.Exact().derivative(cosmo, y * cosmo.k_eq, np.arange(0, 801, 4))
    )
    assert page.locator(".explorer polyline").count() == page.locator(".explorer :checked").count()


@pytest.mark.parametrize("name", MOVING)
def test_a_moving_picture_has_a_lasting_caption_typeset_labels_and_distinct_colours(visit, name):
    for figure in visit(f"book/{name}").locator("figure:has(.explorer)").all():
        spec = json.loads(figure.locator("script").text_content())
        controls = spec.get("controls") or [spec.get("control") or spec["phase"]]
        for quoted in figure.locator("figcaption .computed").all_inner_texts():
            assert quoted not in [f"{each['values'][each['start']]:.2g}" for each in controls]
        assert "_" not in figure.locator(".explorer").inner_text()
        colours = [series["color"] for series in spec.get("series", [])]
        assert len(set(colours)) == len(colours)


def test_a_blue_tilt_lifts_todays_spectrum_to_the_pulsars(visit, chapter):
    page, today = visit("book/detectors"), chapter("detectors")
    spec = json.loads(page.locator(".explorer script").text_content())
    f, tilts = np.array(spec["x"]["values"]), spec["controls"][0]["values"]
    assert {"10⁻¹⁸", "10⁻¹⁰", "1"} <= set(page.locator(".explorer text").all_text_contents())
    bar = page.locator("[data-result=pulsars]").evaluate(
        "path => (({ x, y, width, height }) => [x + width / 2, y, y + height])(path.getBBox())"
    )
    middle, top, bottom = bar
    for n_t, is_through_bar in [(0, False), (round(today.blue, 2), True)]:
        page.get_by_role("slider", name="tilt").fill(str(tilts.index(n_t)))
        expected = today.spectrum(f, n_t)
        assert_drawn(page, "waves", np.log(expected))
        assert read_out(page, "waves") == pytest.approx(
            [expected[spec["x"]["start"]]], rel=0.01, abs=0
        )
        points = page.locator("polyline[data-series=waves]").get_attribute("points")
        x, y = np.array([point.split(",") for point in points.split()], float).T
        assert (top < np.interp(middle, x, y) < bottom) == is_through_bar


def test_the_ring_moves_until_it_is_paused(visit):
    page = visit("book/pictures")
    phase = page.get_by_role("slider", name="phase")
    expect(phase).not_to_have_value(phase.input_value())
    page.get_by_role("button", name="Pause").click()
    phase.press("Home")
    page.evaluate("new Promise(done => setTimeout(done, 150))")  # the ring's own timer is shorter
    dots = page.locator(".explorer circle[cx]").all()
    x, y = (np.array([float(dot.get_attribute(c)) for dot in dots]) for c in ("cx", "cy"))
    plus, cross = np.hypot(x, y).reshape(2, 20)  # the dots are 18° apart
    assert plus[0] / plus[5] == pytest.approx(1.25 / 0.75)
    assert cross[0] == pytest.approx(cross[5])
    assert cross[2] > cross[0] > cross[7]


def test_the_ring_waits_for_readers_who_ask_for_less_motion(visit):
    page = visit("book/pictures", reduced_motion="reduce")
    expect(page.get_by_role("button", name="Play")).to_be_visible()


def test_a_shorter_wave_paints_more_bands_and_a_long_one_is_faint(visit):
    page = visit("book/pictures")
    column = """canvas => {
        const { data } = canvas.getContext("2d").getImageData(110, 60, 1, 240);
        return Array.from({ length: 240 }, (_, i) => data[4 * i] - data[4 * i + 2]);
    }"""
    swaps, strongest = [], []
    for stop in ("50", "0"):  # 4.6 radii long, and 0.1
        page.get_by_role("slider", name="wavelength").fill(stop)
        warmth = np.array(page.locator("canvas").last.evaluate(column))
        swaps.append(np.count_nonzero(np.diff(np.sign(warmth[abs(warmth) > 10]))))
        strongest.append(abs(warmth).max())
    assert swaps[0] == 0
    assert swaps[1] > 15
    assert 10 < strongest[0] < strongest[1] / 2


@pytest.mark.parametrize("name", MOVING)
def test_without_javascript_a_picture_stands_in(visit, name):
    page = visit(f"book/{name}", java_script_enabled=False)
    assert all(picture.is_visible() for picture in page.locator("article img").all())
    assert page.get_by_role("slider").count() == 0
