// Mends what a reader does between paragraphs: following a link, finding their place, printing.
"use strict";

// By this event the boxes are folded, and the theme has set up its sidebars.
document.addEventListener("DOMContentLoaded", () => {
  // A link into a folded box opens it.
  async function unfold(hash) {
    const target = document.getElementById(hash.slice(1));
    const box = target?.closest(".toggle-hidden");
    if (!box) return;
    box.querySelector(".toggle-button").click();
    await window.MathJax?.startup?.promise; // typesetting moves everything
    target.scrollIntoView();
  }
  unfold(location.hash);
  addEventListener("hashchange", () => unfold(location.hash));

  document.addEventListener("click", ({ target }) => {
    const link = target.closest("a[href]");
    link?.closest("dialog")?.close(); // a phone's drawer
    if (link?.href === location.href) unfold(location.hash); // no hashchange will follow
  });

  // The theme keeps the sidebar where it was on the last page, though this one may be far from there.
  function showThisPage() {
    const link = document.querySelector(".bd-sidebar-primary li.current > a");
    if (!link) return;
    const { top, bottom } = link.getBoundingClientRect();
    if (top < 0 || bottom > innerHeight) {
      link.closest(".bd-sidebar-primary").scrollTop += top - innerHeight / 2;
    }
  }
  showThisPage();
  document.querySelector(".primary-toggle")?.addEventListener("click", showThisPage);
});

// Paper is white, so a page is printed in the light theme.
(() => {
  const { dataset } = document.documentElement;
  function setTheme(isPrinting) {
    const preferred = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    const chosen = dataset.mode === "auto" ? preferred : dataset.mode;
    dataset.theme = isPrinting ? "light" : chosen;
  }
  addEventListener("beforeprint", () => setTheme(true));
  addEventListener("afterprint", () => setTheme(false));
  matchMedia("print").addEventListener("change", ({ matches }) => setTheme(matches));
})();
