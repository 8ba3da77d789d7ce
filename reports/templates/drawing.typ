// One SVG drawing on a page of its own size.
#let content = json(bytes(sys.inputs.content))
#set document(title: content.title)
#set page(width: content.page.at(0) * 1mm, height: content.page.at(1) * 1mm, margin: 0mm)
#image(bytes(content.svg), format: "svg", width: 100%, height: 100%)
