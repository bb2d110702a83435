// Adds to Sphinx's search: both spellings, equations by their numbers, and excerpts with the match.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const { _parseQuery: parse, _performSearch: perform } = Search;
  const stemmer = new Stemmer();
  const known = Object.create(null); // stemming is slow, and whole pages are stemmed
  const stem = (word) => (known[word] ??= stemmer.stemWord(word.toLowerCase()));

  // Finds "polarization" when it is typed with an s, and "normalise" with a z.
  const pages = (word) => [Search._index.terms[stem(word)] ?? []].flat();
  const respelled = (word) => {
    const spellings = ["z", "s"].map((s) => word.replace(/(?<=\w{3}i)[sz](?=e|ing|ation)/i, s));
    // The commoner one, since a title in the references may have the other.
    return spellings.reduce((best, one) => (pages(one).length > pages(best).length ? one : best), word);
  };
  Search._parseQuery = (query) => parse(query.replace(/\w+/g, respelled));

  // "4.1" or "Eq. (4.1)" finds the book's equation and the paper's, which equations.py has indexed.
  const EQUATION = /^\s*(?:eq[a-z]*\.?)?\s*\(?(w?\d+\.\d+)\)?\s*$/i;
  Search._performSearch = (query, ...terms) => {
    const number = query.match(EQUATION)?.[1].toUpperCase();
    if (!number) return perform(query, ...terms);
    localStorage.removeItem("sphinx_highlight_terms"); // else every "eq" on its page is marked
    const { indexentries, docnames, titles } = Search._index;
    const found = (name) =>
      (indexentries[`(${name.toLowerCase()})`] ?? []).map(([page, id]) => {
        const whose = name.startsWith("W") ? "Wang's, in" : "in";
        return [docnames[page], `Eq. (${name})`, `#${id}`, `${whose} ${titles[page]}`, Scorer.title];
      });
    return [`W${number}`, number].flatMap(found); // the last is shown first
  };

  // Where some text first has one of the words, and how many of them an excerpt would then show.
  // A word that only holds a stem counts for less, as it does in the search.
  const [BEFORE, LENGTH] = [80, 240]; // characters
  function match(text, stems) {
    const words = [...text.matchAll(/[\p{L}\d_]+/gu)];
    const whole = words.filter(([word]) => stems.has(stem(word)));
    if (whole.length) {
      const shown = whole.filter(({ index }) => index < whole[0].index + LENGTH - BEFORE);
      return { text, at: whole[0].index, score: new Set(shown.map(([word]) => stem(word))).size };
    }
    const part = words.find(([word]) => [...stems].some((one) => stem(word).includes(one)));
    return { text, at: part?.index ?? 0, score: part ? 0.5 : 0 };
  }
  const better = (best, next) => (next.score > best.score ? next : best);

  // Sphinx looks for a word's stem, such as "energi", and shows the page's buttons if that fails.
  Search.makeSearchSummary = (html, stems, anchor) => {
    const page = new DOMParser().parseFromString(html, "text/html");
    const scope = (anchor && page.getElementById(anchor.slice(1))) || page.querySelector("article");
    scope.querySelectorAll(".headerlink").forEach((link) => link.remove());
    const passages = ["p", "h1, h2, h3, dt", "pre"].flatMap((kind) => [...scope.querySelectorAll(kind)]);
    const { text, at } = [...passages, scope].map((node) => match(node.textContent, stems)).reduce(better);
    const start = Math.max(at - BEFORE, 0);
    const [head, tail] = [start > 0, start + LENGTH < text.length].map((cut) => (cut ? "…" : ""));
    const textContent = head + text.slice(start, start + LENGTH).trim() + tail;
    return Object.assign(document.createElement("p"), { className: "context", textContent });
  };
});
