"""Draws the page model as PDF/A, through typst. Content goes in as JSON, so text stays text."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping
from importlib.resources import files
from typing import Any

import typst

from prontuario.reports import pagination
from prontuario.reports.document import (
    PAPERS_MM,
    Cell,
    Document,
    Heading,
    Row,
    TableBlock,
    anchors,
)
from prontuario.reports.records import FIXED_DATE
from prontuario.schemas.errors import ProntuarioError

PNG_DOTS_PER_INCH = 200

_TEMPLATES = files("prontuario.reports") / "templates"


def document_pdf(document: Document) -> bytes:
    language, cover = document.language, document.cover
    width, height = PAPERS_MM[document.paper]
    attachments = {"logo": cover.logo} if cover and cover.logo else {}
    content = {
        "title": document.title,
        "subtitle": document.subtitle,
        "language": language.code if re.fullmatch("[a-z]{2,3}", language.code) else "en",
        "contents": language.say("general.contents"),
        "continued": language.say("general.continued"),
        "colour": document.colour,
        "page": [width, height],
        "margins": [pagination.MARGIN_MM, pagination.TOP_MARGIN_MM, pagination.BOTTOM_MARGIN_MM],
        "cover": cover and {"lines": cover.lines, "logo": bool(cover.logo)},
        "blocks": list(_blocks(document)),
    }
    return _compile("document.typ", content, attachments)


def svg_pdf(svg: str, width_mm: float, height_mm: float, title: str) -> bytes:
    """A drawing as a one-page vector PDF."""
    return _compile("drawing.typ", {"svg": svg, "page": [width_mm, height_mm], "title": title}, {})


def svg_png(svg: str, width_mm: float, height_mm: float) -> bytes:
    content = {"svg": svg, "page": [width_mm, height_mm], "title": ""}
    return _compile("drawing.typ", content, {}, png=True)


def _compile(
    template: str, content: object, attachments: Mapping[str, bytes], *, png: bool = False
) -> bytes:
    sources = {
        "main.typ": (_TEMPLATES / template).read_bytes(),
        "content.json": json.dumps(content).encode(),
        **attachments,
    }
    options: dict[str, Any] = {"format": "png", "ppi": PNG_DOTS_PER_INCH}
    if not png:
        seconds = int((FIXED_DATE - FIXED_DATE.replace(year=1970)).total_seconds())
        options = {"pdf_standards": "a-2b", "pdf_tags": False, "timestamp": seconds}
    try:
        output: bytes = typst.compile(sources, ignore_system_fonts=True, **options)
    except typst.TypstError as error:
        if text := re.search(
            r'the text `?"(.+?)"`? (?:could not be displayed|contains)', str(error)
        ):
            raise ProntuarioError(
                f'The PDF\'s typeface cannot print "{text[1]}". '
                "Replace it in the title or label that holds it, or write HTML."
            ) from None
        raise ProntuarioError(
            f"The PDF cannot be made: {error}. Check the logo and titles."
        ) from None
    return output


def _blocks(document: Document) -> Iterator[dict[str, Any]]:
    targets, title = anchors(document), document.title
    for block in document.blocks:
        title = block.text if isinstance(block, Heading) else title
        if not isinstance(block, TableBlock):
            yield {"kind": type(block).__name__.lower(), **vars(block)}
            continue
        for index, part in enumerate(pagination.split_table(block, document.paper)):
            yield _table(part, document.paper, targets) | {"continued": index > 0, "title": title}


def _table(table: TableBlock, paper: str, targets: set[str]) -> dict[str, Any]:
    single = pagination.lines_in_body(table) == 1

    def cell(each: Cell) -> dict[str, Any]:
        fields = {name: getattr(each, name) for name in Cell.__slots__ if name != "values"}
        return fields | {"link": each.link if each.link in targets else ""}

    def line(each: Cell, text: str, mark: str) -> str | dict[str, Any]:
        """Most cells of a dense table are bare text, which typst sets fastest."""
        if mark or each.shade or each.columns > 1 or each.math:
            return cell(each) | {"text": text, "mark": mark, "below": "", "below_mark": ""}
        return text

    def lines(row: Row) -> list[list[str | dict[str, Any]]]:
        first = [line(each, each.text, each.mark) for each in row]
        if single:
            return [first]
        return [first, [line(each, each.below, each.below_mark) for each in row]]

    content = {
        "kind": "dense" if table.dense else "table",
        "caption": table.caption,
        "anchor": table.anchor,
        "align": list(table.alignments),
        "stub": table.stub,
        "notes": table.notes,
        "head": [[cell(each) for each in row] for row in table.head],
    }
    if not table.dense:
        return content | {"body": [[cell(each) for each in row] for row in table.body]}
    return content | {
        "body": [lines(row) for row in table.body],
        "widths": _spread(pagination.column_widths(table), table.stub, paper),
        "line": pagination.line_height_mm(table, paper),
    }


def _spread(widths: list[float], stub: int, paper: str) -> list[float]:
    """Column widths that fill the page, as nearly equal as their contents allow."""
    room = pagination.text_width_mm(paper) - sum(widths[:stub])
    figures = sorted(widths[stub:], reverse=True)
    while len(figures) > 1 and figures[0] > room / len(figures):
        room -= figures.pop(0)
    even = room / max(1, len(figures))
    spread = [*widths[:stub], *(max(width, even) for width in widths[stub:])]
    return [width * pagination.text_width_mm(paper) / sum(spread) for width in spread]
