// The look of the PDF. The text of the book is appended to this file.

#let (blue, pale) = (rgb("#005a8c"), luma(246))

#set document(title: sys.inputs.title, author: sys.inputs.author)
#set page(paper: "a4", margin: (x: 2.6cm, y: 2.3cm))
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10.5pt, lang: "en", region: "gb")
#set par(justify: true)
#show link: set text(fill: blue)

#show heading: set par(justify: false)
#show heading.where(level: 1): set text(size: 11pt, weight: "regular", fill: luma(90))
#show heading.where(level: 2): set text(size: 21pt)
#show heading.where(level: 2): set block(above: 1em, below: 1em)
#show heading.where(level: 3): set text(size: 13pt)
#show heading.where(level: 3): set block(above: 1.7em, below: 0.9em)

#show raw.where(block: true): it => {
  set text(size: 7.3pt)
  set par(justify: false)
  let look = if it.lang == none { (stroke: (left: 1pt + luma(190))) } else { (fill: luma(240)) }
  block(width: 100%, inset: 6pt, breakable: it.lines.len() > 14, ..look, it)
}

#set table(inset: 4pt, stroke: (_, y) => (top: if y == 0 { none } else { 0.3pt + luma(200) }))
#show table: set text(size: 8.5pt)
#show table: set par(justify: false)
#show table.cell: set align(left)
#show table.cell.where(y: 0): strong
#show figure: set block(breakable: true)
#set terms(hanging-indent: 1em)

#let opens-chapter = state("opens-chapter", false) // whether the next picture is a chapter's first

// A chapter follows the last on the same page, if there is room for its title and its opening.
#let chapter(body) = {
  let needed = 9cm
  block(height: needed, breakable: false, above: 1.4cm, below: 0pt)
  v(-needed)
  opens-chapter.update(true)
  body
  place.flush() // no picture floats into the next chapter
}
#let whole(body) = block(width: 100%, breakable: false, body)
#let lead-in(body) = block(width: 100%, sticky: true, par(body))
#let page-of(target) = context text(size: 0.85em)[~(p.~#counter(page).at(target).first())]
#let equation(number, body) = block(width: 100%, breakable: false, {
  body
  place(right + horizon, number)
})
#let heading-line(body) = block(sticky: true, below: 0.8em, strong(body))
#let panel(kind, body) = block(
  width: 100%,
  inset: (x: 9pt, y: 7pt),
  fill: if kind == "solution" { none } else { pale },
  stroke: (left: 2pt + (note: blue, exercise: rgb("#d55e00"), solution: luma(190)).at(kind)),
  breakable: kind != "exercise",
  body,
)
#let picture(path, alt, caption) = context {
  // As wide as the text allows with grace, unless that would make it too tall.
  let size = measure(image(path, width: 10.8cm))
  let body = block(width: 100%, breakable: false, above: 1.3em, below: 1.5em, {
    align(center, image(path, alt: alt, width: size.width * calc.min(1, 11.5cm / size.height)))
    pad(x: 1cm, align(left, text(size: 9.3pt, caption)))
  })
  // A tall picture that did not fit would leave half a page empty, so the text flows past it.
  // A chapter's first picture stays, since it could float to before the title.
  if size.height > 8.5cm and not opens-chapter.get() { place(auto, float: true, body) } else { body }
  opens-chapter.update(false)
}
#let thumbnail(path, alt, caption) = box(width: 49%, height: 7.6cm, inset: (x: 3pt), {
  align(center, image(path, alt: alt, height: 5.6cm, fit: "contain"))
  text(size: 8.5pt, caption)
})
#let gallery(body) = {
  show parbreak: none
  set text(costs: (widow: 0%, orphan: 0%)) // a page may end after any row
  set par(justify: false)
  body
}
#let signature(body) = block(sticky: true, above: 1.4em, {
  set par(justify: false, hanging-indent: 2em)
  text(font: "DejaVu Sans Mono", size: 8pt, weight: "bold", par(body))
})
#let indented(body) = pad(left: 1.2em, body)
#let glossary(body) = columns(2, gutter: 0.7cm, {
  set text(size: 9pt)
  set par(justify: false, hanging-indent: 1em, leading: 0.5em, spacing: 0.6em)
  body
})

#text(size: 28pt, weight: "bold", sys.inputs.title)

#text(size: 14pt)[An executable companion to Yun Wang's paper of 1995]

#sys.inputs.author
#v(0.3cm)
#show outline: set text(size: 9.5pt)
#show outline: set par(leading: 0.45em)
#show outline.entry.where(level: 1): it => block(above: 0.9em, strong(link(it.element.location(), it.body())))
#block(height: 13cm, columns(2, gutter: 1cm, outline(title: none, depth: 2, indent: 1em)))
#v(1fr)
#text(size: 9pt)[
  Moving pictures and explorers appear here as stills. The code that only draws is left out; it is in
  the web edition and in the notebooks. The solutions, and the tools that several chapters share, are
  at the back. Equations are numbered by chapter; numbers with a W, such as (W2.7), are those of
  Wang's paper. The glossary gives a page for each term, and so serves as the index.
]
#pagebreak()
#set page(numbering: "1")

