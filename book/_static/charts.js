// Line charts with sliders, for explorer.js.
"use strict";

(window.explorers ??= {}).chart = (root, spec, { add, slider }) => {
  const MARGIN = { left: 52, right: 14, top: 26, bottom: 8 };

  function stroke({ color, dash }) {
    return { stroke: color, "stroke-width": 2, "stroke-dasharray": dash, fill: "none" };
  }

  // On a logarithmic axis, a very small or very large power of ten is written as one.
  function tickText(value, axis) {
    if (!axis.log || (value >= 0.01 && value <= 1000)) return `${value}`.replace("-", "−");
    const power = `${Math.round(Math.log10(value))}`;
    return `10${power.replace("-", "⁻").replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit])}`;
  }

  function rounded(value, digits) {
    if (value !== 0 && Math.abs(value) < 1e-4) return value.toExponential(digits - 1);
    const text = value.toPrecision(digits);
    return text.includes("e+") ? `${Number(text)}` : text; // 240, and not 2.4e+2
  }

  // A published result at the pixels x and ys: a triangle for an upper limit, a bar for a range.
  function result(svg, { name, color, anchor }, x, ys) {
    const shape = ys.length === 1 ? "m-4 -3h8l-4 7z" : `m-4 0h8m-4 0V${ys[1]}m-4 0h8`;
    const look = { stroke: color, fill: color, "stroke-width": 2, "data-result": name };
    add(svg, "path", { d: `M${x} ${ys[0]}${shape}`, ...look });
    add(svg, "text", { x, y: Math.min(...ys) - 9, "text-anchor": anchor }, name);
  }

  function toggle(parent, series, onInput) {
    const label = add(parent, "label");
    const box = add(label, "input", { type: "checkbox" });
    box.checked = series.shown;
    box.addEventListener("input", onInput);
    const sample = add(label, "svg", { width: 28, height: 8, "aria-hidden": true });
    add(sample, "path", { d: "M0 4H28", ...stroke(series) });
    return { box, text: add(label, "span") };
  }

  // One panel. `lines` pairs a series with its y values, which are null where it has none.
  // `cursor` is the x of the read-out.
  function panel(svg, axis, height, lines, cursor) {
    const width = svg.clientWidth;
    const [left, right] = [MARGIN.left, width - MARGIN.right];
    const [top, bottom] = [MARGIN.top, height - MARGIN.bottom];
    const xs = spec.x.values;
    const warp = axis.log ? Math.log : (value) => value;
    const [low, high] = axis.range.map(warp);
    const along = (x) => (spec.x.log ? Math.log(x / xs[0]) : x - xs[0]);
    const px = (x) => left + ((right - left) * along(x)) / along(xs.at(-1));
    const py = (y) => bottom - ((bottom - top) * (warp(y) - low)) / (high - low);
    const upright = (x, kind) => add(svg, "path", { d: `M${px(x)} ${top}V${bottom}`, class: kind });
    const isLast = !svg.nextElementSibling?.matches("svg");

    svg.replaceChildren();
    svg.setAttribute("height", height + (isLast ? 34 : 0));
    add(svg, "text", { x: left, y: top - 9 }, axis.label);
    for (const y of axis.ticks) {
      add(svg, "path", { d: `M${left} ${py(y)}H${right}`, class: "grid" });
      add(svg, "text", { x: left - 5, y: py(y) + 4, "text-anchor": "end" }, tickText(y, axis));
    }
    const below = (x, drop, text) =>
      add(svg, "text", { x, y: bottom + drop, "text-anchor": "middle" }, text);
    for (const x of spec.xTicks) {
      upright(x, "grid");
      if (isLast) below(px(x), 16, tickText(x, spec.x));
    }
    if (isLast) below((left + right) / 2, 35, spec.x.label);
    Object.entries(spec.marks ?? {}).forEach(([name, x], i) => {
      upright(x, "event");
      add(svg, "text", { x: px(x) + 3, y: top + 12 + 14 * i }, name);
    });
    upright(cursor, "cursor");
    // A nested svg clips the curves to the frame.
    const box = { x: left, y: top, width: right - left, height: bottom - top };
    add(svg, "rect", { ...box, class: "frame" });
    const inside = add(svg, "svg", { ...box, viewBox: Object.values(box).join(" ") });
    for (const [series, ys] of lines) {
      const point = (y, i) => (y === null ? [] : `${px(xs[i]).toFixed(2)},${py(y).toFixed(2)}`);
      const points = ys.flatMap(point).join(" ");
      add(inside, "polyline", { points, "data-series": series.name, ...stroke(series) });
    }
    for (const one of spec.results ?? []) result(svg, one, px(one.x), one.ys.map(py));
  }

  // Lagrange's weights for the value at x of a polynomial that is known at the nodes.
  const weights = (nodes, x) =>
    nodes.map((a) => nodes.reduce((w, b) => (a === b ? w : (w * (x - b)) / (a - b)), 1));

  const sum = (values) => values.reduce((a, b) => a + b, 0);

  // The Fisher forecast of the chapter "How r is measured", from two spectra Dℓ at each of spec.ell.
  function sigmaR(wavesPerR, rivals, fSky) {
    const information = spec.edges.slice(1).map((high, band) => {
      const isIn = (ell) => spec.edges[band] <= ell && ell < high;
      const modes = spec.ell.map((ell) => (isIn(ell) ? fSky * (2 * ell + 1) : 0));
      const power = (dl) => sum(spec.ell.map((ell, n) => (modes[n] * dl[n]) / (ell * (ell + 1))));
      return (sum(modes) / 2) * (power(wavesPerR) / power(rivals)) ** 2;
    });
    return sum(information) ** -0.5;
  }

  // The Knox formula, for a band that is centred on each multipole in the bands' range.
  function bandErrors(rivals, fSky) {
    const [first, second, last] = [spec.edges[0], spec.edges[1], spec.edges.at(-1)];
    return spec.ell.map((ell, n) => {
      const modes = fSky * (2 * ell + 1) * (second - first);
      return first <= ell && ell <= last ? rivals[n] * Math.sqrt(2 / modes) : null;
    });
  }

  // BB for r = 1. Its logarithm is interpolated in the optical depth and the tilt.
  function wavesAt(tau, tilt) {
    const [u, v] = [weights(spec.taus, tau), weights(spec.tilts, tilt)];
    const log = (n) => sum(u.flatMap((a, i) => v.map((b, j) => a * b * spec.logs[i][j][n])));
    return spec.ell.map((_, n) => Math.exp(log(n)));
  }

  // Each takes the sliders' positions and the names that are ticked. It gives one curve for each
  // series, and may give some series other `names`, and a `verdict` in words.
  const models = {
    stored: (stops) => ({ curves: stops.reduce((nested, stop) => nested[stop], spec.curves) }),
    // What is not ticked is not in the map.
    bModes(stops, ticked) {
      const values = stops.map((stop, i) => spec.controls[i].values[stop]);
      const [r, depth, fSky, removed, ghz, tau, tilt] = values;
      const dustFactor = spec.dustFactors[spec.controls[4].values.indexOf(ghz)];
      const wavesPerR = wavesAt(tau, tilt);
      const parts = {
        waves: wavesPerR.map((y) => r * y),
        lensing: spec.lensing.map((y) => (1 - removed / 100) * y),
        dust: spec.dust.map((y) => dustFactor * y),
        noise: spec.noise.map((y) => depth ** 2 * y),
      };
      const total = (names) => spec.ell.map((_, n) => sum(names.map((name) => parts[name][n])));
      const inMap = ticked.filter((name) => name in parts);
      const rivals = inMap.filter((name) => name !== "waves");
      const spectra = [...Object.values(parts), total(inMap), bandErrors(total(rivals), fSky)];

      let verdict = "Tick lensing, dust or noise to see σ(r).";
      if (rivals.length) {
        const sigma = sigmaR(wavesPerR, total(rivals), fSky);
        const against = rivals.join(" + ").replace("dust", "known dust");
        verdict = `σ(r) = ${rounded(sigma, 2)} and r/σ(r) = ${rounded(r / sigma, 2)},\nagainst ${against}`;
      }
      return {
        curves: spectra.map((ys) => spec.x.values.map((ell) => ys[spec.ell.indexOf(ell)] || null)),
        names: removed ? { lensing: `lensing, ${removed}% delensed` } : {},
        verdict,
      };
    },
  };

  const knobs = spec.controls.map((control) => slider(root, control, draw));
  const words = add(root, "p", { class: "explorer-verdict", "aria-live": "polite" });
  const legend = add(root, "div", { class: "explorer-legend" });
  const keys = spec.series.map((series) => toggle(legend, series, draw));
  const chart = (label) => add(root, "svg", { role: "img", "aria-label": label, width: "100%" });
  const main = chart(spec.title);
  const lower = spec.ratio && chart(spec.ratio.label);
  const cursor = slider(root, { ...spec.x, label: `read out at ${spec.x.symbol}` }, draw);
  const table = add(root, "table", { "aria-live": "polite" });

  function draw() {
    const ticked = spec.series.filter((_, i) => keys[i].box.checked).map((series) => series.name);
    const stops = knobs.map((knob) => knob.value);
    const { curves, names = {}, verdict = "" } = models[spec.model](stops, ticked);
    const nameOf = (series) => names[series.name] ?? series.name;
    const lines = spec.series.map((s, i) => [s, curves[i]]).filter(([s]) => ticked.includes(s.name));
    spec.series.forEach((series, i) => (keys[i].text.textContent = nameOf(series)));
    words.textContent = verdict;
    const at = Number(cursor.value);
    const base = lower && curves[spec.series.findIndex((s) => s.name === spec.ratio.to)];
    panel(main, spec.y, 270, lines, spec.x.values[at]);
    if (lower) {
      const ratios = lines.map(([series, ys]) => [series, ys.map((y, i) => y / base[i])]);
      panel(lower, spec.ratio, 170, ratios, spec.x.values[at]);
    }
    table.replaceChildren();
    const head = add(table, "tr");
    for (const text of ["curve", spec.y.label, ...(lower ? ["ratio"] : [])]) {
      add(head, "th", {}, text);
    }
    for (const [series, ys] of lines) {
      const row = add(table, "tr", { "data-series": series.name });
      add(row, "td", {}, nameOf(series));
      add(row, "td", {}, ys[at] === null ? "none" : rounded(ys[at], spec.digits));
      if (lower) add(row, "td", {}, (ys[at] / base[at]).toFixed(3));
    }
  }

  return draw;
};
