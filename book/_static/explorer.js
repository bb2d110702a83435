// Starts each <div class="explorer"> from the JSON inside it, which book/explorers.py writes.
// charts.js and scenes.js do the drawing. Nothing is fetched.
"use strict";

(() => {
  function add(parent, tag, attributes = {}, text = "") {
    const inSvg = tag === "svg" || parent instanceof SVGElement;
    const node = inSvg
      ? document.createElementNS("http://www.w3.org/2000/svg", tag)
      : document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    // After Back, the browser would put a control where it was left, and tell nobody.
    if (tag === "input") node.autocomplete = "off";
    write(node, text);
    return parent.appendChild(node);
  }

  // Set a node's text. The letters after an underscore are a subscript, as in "k/k_eq".
  function write(node, text) {
    const DROP = 3; // pixels
    node.replaceChildren();
    text.split(/_(\p{L}+)/u).forEach((piece, i) => {
      if (i % 2 && node instanceof SVGElement) add(node, "tspan", { class: "sub", dy: DROP }, piece);
      else if (i % 2) add(node, "sub", {}, piece);
      else if (i && node instanceof SVGElement) add(node, "tspan", { dy: -DROP }, piece);
      else node.append(piece);
    });
  }

  // A slider over a list of values. Its own value is an index into that list.
  function slider(parent, { label, values, start }, onInput) {
    const row = add(parent, "label", { class: "explorer-slider" });
    const caption = add(row, "span");
    const input = add(row, "input", { type: "range", min: 0, max: values.length - 1, value: start });
    input.setAttribute("aria-label", label.replaceAll("_", " "));
    const describe = () => {
      write(caption, `${label} = ${values[input.value]}`.replace("-", "−"));
      input.setAttribute("aria-valuetext", values[input.value]);
    };
    input.addEventListener("input", () => {
      describe();
      onInput();
    });
    describe();
    return input;
  }

  for (const root of document.querySelectorAll(".explorer")) {
    const spec = JSON.parse(root.querySelector("script").textContent);
    const draw = window.explorers[spec.kind](root, spec, { add, slider });
    draw();
    new ResizeObserver(() => requestAnimationFrame(draw)).observe(root);
    // The figure also holds a still picture, for readers without JavaScript.
    root.closest("figure").querySelector("img").parentElement.style.display = "none";
  }
})();
