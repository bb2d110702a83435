// Moving pictures, for explorer.js.
"use strict";

// Rings of free particles, under a wave of each polarization.
(window.explorers ??= {}).ring = (root, spec, { add, slider }) => {
  const svg = add(root, "svg", { viewBox: "0 0 340 185", role: "img", "aria-label": spec.title });
  const rings = spec.rings.map(({ name, color, shifts }, i) => {
    const group = add(svg, "g", { transform: `translate(${85 + 170 * i} 103)` });
    add(group, "text", { y: -88, "text-anchor": "middle" }, name);
    add(group, "circle", { r: 60, class: "event" });
    return shifts.map((shift) => [add(group, "circle", { r: 4, fill: color }), shift]);
  });
  const phase = slider(root, spec.phase, draw);
  const button = add(root, "button", { type: "button" });
  let timer = null;

  function draw() {
    const h = Math.cos((spec.phase.values[phase.value] * Math.PI) / 180);
    for (const ring of rings) {
      ring.forEach(([dot, [dx, dy]], i) => {
        const [x, y] = spec.rest[i];
        dot.setAttribute("cx", 60 * (x + h * dx));
        dot.setAttribute("cy", -60 * (y + h * dy));
      });
    }
  }

  function play(on) {
    clearInterval(timer);
    const step = () => {
      phase.value = (Number(phase.value) + 1) % spec.phase.values.length;
      phase.dispatchEvent(new Event("input"));
    };
    timer = on ? setInterval(step, 33) : null;
    button.textContent = on ? "Pause" : "Play";
  }

  button.addEventListener("click", () => play(timer === null));
  for (const touch of ["focus", "pointerdown"]) phase.addEventListener(touch, () => play(false));
  play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
  return draw;
};

// One plane wave: a slice through space, and the pattern on the last-scattering sphere.
window.explorers.planeWave = (root, spec, { add, slider }) => {
  const SIZE = 360;
  const knob = slider(root, spec.control, draw);
  const pair = add(root, "div", { class: "explorer-pair" });
  const [space, sky] = spec.titles.map((title) => {
    const half = add(pair, "div");
    add(half, "div", {}, title);
    const attributes = { width: SIZE, height: SIZE, role: "img", "aria-label": title };
    return add(half, "canvas", attributes).getContext("2d");
  });
  const readOut = add(root, "p", { "aria-live": "polite" });

  // Colour each pixel by value(x, y), from −1 to 1, in units of the sphere's radius.
  function paint(context, colors, value) {
    const image = context.createImageData(SIZE, SIZE);
    const scale = (2 * spec.margin) / SIZE;
    for (let i = 0; i < SIZE * SIZE; i++) {
      const [column, row] = [(i % SIZE) + 0.5, Math.floor(i / SIZE) + 0.5];
      const v = value((column - SIZE / 2) * scale, (SIZE / 2 - row) * scale);
      if (v === null) continue;
      const share = Math.min(Math.max((v + 1) / 2, 0), 1);
      image.data.set(colors[Math.round(share * (colors.length - 1))], 4 * i);
    }
    context.putImageData(image, 0, 0);
    context.lineWidth = 2.5;
    context.beginPath();
    context.arc(SIZE / 2, SIZE / 2, 1 / scale, 0, 2 * Math.PI);
    context.stroke();
  }

  function draw() {
    const wavelength = spec.control.values[knob.value];
    const profile = spec.profiles[knob.value]; // at equal steps in |μ|, 1000 for full colour
    paint(space, spec.strainColors, (_, z) => 0.6 * Math.cos((2 * Math.PI * z) / wavelength));
    space.fillRect(SIZE / 2 - 4, SIZE / 2 - 4, 8, 8);
    space.font = "26px sans-serif";
    space.fillText("us", SIZE / 2 + 10, SIZE / 2 + 8);
    paint(sky, spec.colors, (right, up) => {
      if (right ** 2 + up ** 2 >= 1) return null;
      const out = Math.sqrt(1 - right ** 2 - up ** 2);
      const [x, y, z] = spec.view.map(([a, b, c]) => a * right + b * up + c * out);
      const at = Math.min(Math.abs(z) * (profile.length - 1), profile.length - 1.001);
      const [i, t] = [Math.floor(at), at % 1];
      const cos2phi = (x * x - y * y) / (x * x + y * y + 1e-12);
      return (((1 - t) * profile[i] + t * profile[i + 1]) / 1000) * cos2phi;
    });
    readOut.textContent =
      `The wave is ${wavelength} radii of the sphere long. ` +
      `Its largest δT/T is ${spec.peaks[knob.value]} of its first amplitude.`;
  }

  return draw;
};
