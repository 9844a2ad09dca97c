// Sets the model of dossier/model.py. Nothing in the data is ever evaluated.
#let (dossier, paper, logo) = json("data.json")

#let (navy, grey, rule, tint) = ("#16324f", "#56616d", "#cdd4db", "#f1f4f7").map(rgb)
#let tones = (good: rgb("#1c6b46"), bad: rgb("#a8231b"), caution: rgb("#9a5200"), plain: grey)

#let ruled = (_, _) => (bottom: 0.4pt + rule)

#let controls = regex("[\\p{Cc}\\u{2028}-\\u{202e}\\u{2066}-\\u{2069}\\u{feff}\\u{fffe}\\u{ffff}]")
#let long-word = regex("\\S{17,}")
// A long word may break anywhere, or it would run over the next column.
#let plain(given) = {
  let words = given.replace(controls, " ")
  if not words.contains(long-word) { return words }
  words.split(" ").map(word => if word.contains(long-word) {
    word.clusters().chunks(4).map(array.join).join(box())
  } else { word }).join(" ")
}

#let term(it, numbers) = {
  if it.kind == "slot" { return term(numbers.at(int(it.text)), ()) }
  let parts = it.parts.map(part => part.map(each => term(each, numbers)).join())
  if it.kind in ("variable", "operator") {
    if it.text in ("∑", "∏") { math.inline([#symbol(it.text)]) } else { [#symbol(it.text)] }
  }
  else if it.kind in ("word", "number") { math.class("normal", plain(it.text)) }
  else if it.kind == "sub" { math.attach(parts.at(0), b: parts.at(1)) }
  else if it.kind == "power" { math.attach(parts.at(0), t: parts.at(1)) }
  else if it.kind == "fraction" { math.frac(..parts) }
  else if it.kind == "brackets" { $(#parts.at(0))$.body }
  else { math.class("normal", parts.at(0)) }
}

#let words(it) = {
  if it == "" { return none }
  if type(it) == str { return plain(it) }
  if type(it) == array { return it.map(words).join() }
  if it.is == "formula" {
    return math.equation(math.display(it.terms.map(each => term(each, it.numbers)).join()))
  }
  if it.is == "link" { return link(label(it.to), text(fill: navy, plain(it.text))) }
  if it.is == "drawing" { return image(bytes(it.svg), format: "svg", width: 100%) }
  let inner = [#words(it.text)]
  if it.style == "strong" { text(weight: 600, inner) }
  else if it.style == "aside" { block(above: 3.5pt, text(7.8pt, grey, weight: 400, inner)) }
  else if it.style == "line" { block(above: 6pt, inner) }
  else if it.style == "default" { emph(inner) }
  else if it.style == "sub" { sub(typographic: false, size: 0.72em, inner) }
  else { text(tones.at(it.style), weight: if it.style == "plain" { 400 } else { 600 }, inner) }
}

// About how many characters it takes.
#let extent(it) = {
  if type(it) == str { it.len() }
  else if type(it) == array { it.map(extent).sum(default: 0) }
  else { extent(it.at("text", default: "")) + 6 * it.at("terms", default: ()).len() }
}

#let cells(row, count) = {
  if row.kind == "group" {
    let title = text(navy, weight: 600, [#words(row.cells)])
    return (table.header(level: 2, table.cell(colspan: count, fill: tint, title)),)
  }
  // A row stays on one page, unless it may be too long for that.
  let cell = table.cell.with(breakable: extent(row.cells) > 1000)
  if row.kind == "total" {
    (table.hline(stroke: 0.7pt + navy), ..row.cells.map(it => cell(text(weight: 600)[#words(it)])))
  } else if row.kind == "signature" {
    row.cells.map(it => cell(inset: (top: 17pt), [#words(it)]))
  } else { row.cells.map(it => cell[#words(it)]) }
}

#let tabulate(it) = {
  set text(9pt)
  set par(leading: 0.42em)
  let heads = it.columns.map(column => table.cell(
    align: bottom, stroke: (bottom: 0.7pt + navy), text(8.2pt, navy, weight: 600)[#words(column.head)],
  ))
  block(above: 5pt, below: 9pt, breakable: it.rows.len() > 4 or extent(it.rows.map(row => row.cells)) > 1000, table(
    columns: it.columns.map(column => column.width * 1fr),
    align: it.columns.map(column => if column.right { right } else { left }),
    // Text keeps its distance from figures on its left.
    inset: range(it.columns.len()).map(x => {
      let apart = x > 0 and it.columns.at(x - 1).right and not it.columns.at(x).right
      (left: if apart { 10pt } else { 3.5pt }, right: 3.5pt, y: 3.4pt)
    }),
    stroke: ruled,
    ..if it.headed { (table.header(..heads),) },
    ..it.rows.map(row => cells(row, it.columns.len())).flatten(),
  ))
}

#let chapter(it) = {
  show heading: title => block(
    width: 100%, above: 0pt, below: 9pt, sticky: true, inset: (bottom: 6pt), stroke: (bottom: 1.2pt + navy),
    text(17pt, navy, weight: 600)[#text(grey, it.number)#h(9pt)#plain(it.text)#h(9pt)#text(10.5pt, grey, weight: 400, plain(it.kind))],
  )
  // A chapter does not begin in the last third of a page.
  block(height: 230pt, breakable: false, above: 26pt, below: 0pt)
  v(-230pt)
  [#heading(it.number + " " + it.text.replace(controls, " "))#label(it.number)]
}

#let set-block(it) = {
  if it.is == "heading" {
    if it.number == "" { heading(level: 2, plain(it.text)) } else { chapter(it) }
  } else if it.is == "paragraph" {
    block(sticky: it.leads, if it.small { text(8.3pt, grey, words(it.text)) } else { words(it.text) })
  } else if it.is == "items" {
    (if it.numbered { enum } else { list })(spacing: 6.5pt, ..it.items.map(item => [#words(item)]))
  } else if it.is == "verdict" {
    let tone = tones.at(it.tone)
    let stamp = box(fill: tone, inset: (x: 6pt, y: 5pt), text(8.5pt, white, weight: 700, tracking: 0.05em, upper(it.stamp)))
    block(width: 100%, fill: tint, stroke: (left: 3pt + tone), inset: (x: 10pt, y: 8pt), grid(
      columns: (auto, 1fr), gutter: 10pt, align: horizon, stamp, text(10.5pt, plain(it.text)),
    ))
  } else if it.is == "figures" {
    set par(leading: 0.35em)
    block(breakable: false, above: 10pt, grid(
      columns: (1fr,) * it.items.len(), inset: (x: 6pt, y: 1pt), stroke: (left: 0.6pt + rule),
      ..it.items.map(((name, value, remark)) => stack(
        spacing: 5pt, text(8.2pt, grey, plain(name)), text(14.5pt, navy, weight: 600, plain(value)), text(8.2pt, grey, plain(remark)),
      )),
    ))
  } else if it.is == "picture" {
    block(breakable: false, above: 6pt, {
      words(it.drawing)
      if it.caption != "" { block(above: 4pt, text(8.3pt, grey, plain(it.caption))) }
    })
  } else { tabulate(it) }
}

#let pages(part, body) = page(
  header: block(width: 100%, inset: (bottom: 4pt), stroke: (bottom: 0.4pt + rule), text(8pt, grey, grid(
    columns: (1fr, 1fr), gutter: 12pt, align: (left + bottom, right + bottom), plain(dossier.company), plain(dossier.reference),
  ))),
  footer: block(width: 100%, inset: (top: 4pt), stroke: (top: 0.4pt + rule), text(7.5pt, grey, grid(
    columns: (1fr, auto), gutter: 12pt,
    part.record.join(linebreak()), context [Page #here().page() of #counter(page).final().first()],
  ))),
  body,
)

#set document(title: dossier.title.replace(controls, " "), date: auto)
#set page(
  paper: if paper == "a4" { "a4" } else { "us-letter" },
  margin: (x: 18mm, y: if paper == "a4" { 20mm } else { 17mm }), header-ascent: 10pt, footer-descent: 9pt,
)
#set text(10pt, rgb("#17202a"), font: "Libertinus Serif", lang: "en", hyphenate: false, ligatures: false, number-width: "tabular")
#set par(leading: 0.5em, spacing: 8pt)
#show heading.where(level: 2): set text(11.5pt, navy, weight: 600)
#show heading.where(level: 2): set block(above: 13pt, below: 6pt)
#show math.equation: set text(0.96em, top-edge: "bounds", bottom-edge: "bounds")

#pages(dossier.cover, {
  block(height: 24mm, width: 100%, if logo != () { align(right, image(bytes(logo), height: 18mm)) })
  text(11pt, grey, tracking: 0.1em, upper(dossier.kind))
  let size = if dossier.title.len() > 120 { 17pt } else { 27pt }
  block(width: 100%, above: 12pt, below: 18pt, inset: (bottom: 13pt), stroke: (bottom: 2pt + navy), text(size, navy, weight: 600, plain(dossier.title)))
  dossier.cover.blocks.map(set-block).join()
  heading(level: 2)[Contents]
  table(
    columns: (24pt, 1fr, 30pt), align: (left, left, right), inset: 3.4pt, stroke: ruled,
    ..dossier.contents.map(it => (
      text(navy, weight: 600, it.number),
      link(label(it.number))[#plain(it.text)#h(7pt)#text(8.5pt, grey, plain(it.kind))],
      context locate(label(it.number)).page(),
    )).flatten(),
  )
})
#for part in dossier.parts { pages(part, part.blocks.map(set-block).join()) }
