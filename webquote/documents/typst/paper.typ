// Lays out a `webquote.documents.paper.Paper`. Its data arrives as JSON, so no text is ever markup.
#import "blocks.typ": draw, muted, rule, text-width

#let paper = json(bytes(sys.inputs.paper))
#let smallest-scale = 0.85
#let margin = (x: (210mm - text-width) / 2, top: 14mm, bottom: 18mm)

#set document(title: paper.title, date: none)
#set text(
  font: "Noto Sans CJK JP", size: 8.5pt, lang: paper.language, fill: rgb("16222f"),
  top-edge: 0.88em, bottom-edge: -0.12em, cjk-latin-spacing: none, hyphenate: false,
)
#set par(leading: 0.45em, spacing: 0.6em)
#set block(spacing: 0.8em)
#set page(
  paper: "a4",
  margin: margin,
  footer: context {
    set text(size: 7pt, fill: muted)
    block(width: 100%, stroke: (top: rule), inset: (top: 4pt))[
      #paper.footer #h(1fr) #counter(page).display("1 / 1", both: true)
    ]
  },
)

// The summary shrinks a little if that keeps it on one page. Past that, it runs on.
#context {
  let height = page.height - margin.top - margin.bottom
  let summary = paper.summary.map(draw).join()
  let whole = block(width: text-width, summary)
  let factor = height / measure(whole).height
  if factor < smallest-scale {
    summary
  } else {
    if factor >= 1 { whole } else {
      scale(factor * 99.9%, reflow: true, block(width: text-width / factor, summary))
    }
    pagebreak(weak: true)
  }
}
#paper.details.map(draw).join()
