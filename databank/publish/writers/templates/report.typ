#let report = json(bytes(sys.inputs.report))

#let rich(runs) = for (words, italic, script) in runs {
  let body = if italic { text(style: "italic", words) } else { words }
  if script == "sub" { sub(body) } else if script == "sup" { super(body) } else { body }
}

#set document(title: report.title, date: none)
#set page(
  paper: "a4",
  margin: (x: 2cm, top: 2.1cm, bottom: 2.3cm),
  footer: context text(8pt)[#report.footer #h(1fr) #counter(page).display()],
)
#set text(font: ("Libertinus Serif", "DejaVu Serif", "DejaVu Sans"), size: 10.5pt, lang: "en")
// Libertinus's italic gamma is too like its y.
#show "γ": set text(font: "DejaVu Serif", size: 0.88em)
#set sub(typographic: false, size: 0.72em, baseline: 0.2em)
#set super(typographic: false, size: 0.72em, baseline: -0.36em)
#set par(justify: true)
#show heading: set par(justify: false)
#show heading: set block(above: 1.5em, below: 0.9em)
#show heading.where(level: 1): set text(12.5pt)
#show heading.where(level: 2): set text(10.5pt)

#let caption(word, part) = text(9.3pt)[*#word #part.number.* #rich(part.text)]

#let ruled(part) = {
  let has-prose = part.columns.any(column => column.prose > 0)
  // A table of numbers fills the line by spreading its columns evenly.
  let gutter = if has-prose { 0pt } else if part.columns.len() < 6 { 2.5em } else { 1fr }
  set text(if part.columns.len() > 10 { 8pt } else { 8.8pt }, number-width: "tabular")
  set par(justify: false, leading: 0.45em)
  table(
    columns: part.columns.map(column => if column.prose > 0 { column.prose * 1fr } else { auto }),
    column-gutter: gutter,
    align: part.columns.map(column => if column.numeric { right } else { left }),
    inset: (x: if part.columns.len() > 10 { 2.5pt } else { 4pt }, y: 2.3pt),
    stroke: none,
    table.header(
      table.hline(stroke: 0.9pt),
      ..part.columns.map(column => table.cell(
        align: bottom, inset: (y: 4.5pt), rich(column.title),
      )),
      table.hline(stroke: 0.4pt),
    ),
    ..part.rows.map(row => row.map(((runs, padding)) => {
      rich(runs)
      if padding != "" { hide(padding) }
    })).join(),
    table.hline(stroke: 0.9pt),
  )
}

#block(below: 0.9em, par(justify: false, text(17pt, weight: "bold", rich(report.heading))))
#rich(report.subtitle)
#if report.warning != "" { block(stroke: 1.2pt, inset: 7pt, width: 100%, strong(report.warning)) }

#for (part, next) in report.blocks.zip(report.blocks.slice(1) + ((:),)) {
  if part.kind == "heading" {
    heading(level: part.level)[#part.number. #rich(part.text)]
  } else if part.kind == "pagebreak" {
    pagebreak(weak: true)
  } else if part.kind == "equation" {
    align(center, block(par(justify: false, rich(part.text))))
  } else if part.kind == "figure" {
    block(breakable: false, width: 100%, above: 1em, below: 1.4em, {
      align(center, image(bytes(part.svg), format: "svg", width: 88%))
      block(above: 0.2em, par(leading: 0.5em, caption("Figure", part)))
    })
  } else if part.kind == "table" {
    let is-short = part.rows.len() <= if part.columns.any(it => it.prose > 0) { 2 } else { 26 }
    // A set's table and its figure share a page, if they can.
    let sticky = is-short and next.at("name", default: none) == part.name
    block(above: 1.4em, below: 1.4em, width: 100%, breakable: not is-short, sticky: sticky, {
      block(sticky: true, below: 0.6em, caption("Table", part))
      ruled(part)
      set par(leading: 0.45em)
      for note in part.notes { block(above: 0.6em, below: 0pt, text(8.3pt, rich(note))) }
    })
  } else {
    par(rich(part.text))
  }
}

#block(above: 1.6em, text(8.3pt, report.stamp))
