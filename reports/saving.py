"""Saves a result in the format that the file's extension names."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TypeVar

from prontuario.engine.outputs import write_files
from prontuario.engine.tabular import Records
from prontuario.reports.document import Document
from prontuario.reports.records import csv_text, json_text, parquet_bytes, xlsx_bytes
from prontuario.schemas.errors import ProntuarioError

Writers = Mapping[str, Callable[[], bytes]]
"""For each extension, what makes the file's content."""


T = TypeVar("T")


def save_as(path: str | PathLike[str], writers: Writers, inputs: Iterable[Path] = ()) -> None:
    write_files({Path(path): writer_for(Path(path), writers)()}, inputs)


def writer_for(path: Path, writers: Mapping[str, T]) -> T:
    """The writer that a file's extension picks."""
    if path.suffix.lower() not in writers:
        raise ProntuarioError(f"{path}: end the name with one of {', '.join(writers)}.")
    return writers[path.suffix.lower()]


def document_writers(document: Callable[[], Document]) -> Writers:
    """HTML and PDF. Their libraries load only if that format is asked for."""

    def html() -> bytes:
        from prontuario.reports.html import document_html

        return document_html(document()).encode()

    def pdf() -> bytes:
        from prontuario.reports.pdf import document_pdf

        return document_pdf(document())

    return {".html": html, ".pdf": pdf}


def record_writers(records: Records, content: Callable[[], object], sheet: str) -> Writers:
    """CSV, Parquet and XLSX of ``records``, and JSON of ``content``."""
    return {
        ".csv": lambda: csv_text(records).encode(),
        ".parquet": lambda: parquet_bytes(records),
        ".xlsx": lambda: xlsx_bytes({sheet: records}),
        ".json": lambda: json_text(content()).encode(),
    }
