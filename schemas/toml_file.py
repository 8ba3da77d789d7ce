"""Reads a TOML file into a model, and reports each fault with its line and key."""

from __future__ import annotations

import difflib
import re
import unicodedata
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import tomli  # compiled, and so three times as quick as tomllib
from pydantic import BaseModel, ValidationError

from prontuario.schemas.base import FORMAT_VERSION
from prontuario.schemas.errors import MAPPING, Fault, FileError, ProntuarioWarning
from prontuario.schemas.limits import TOML_BYTES
from prontuario.schemas.text_file import decode, detect_encoding, read_bytes

if TYPE_CHECKING:
    from pydantic_core import ErrorDetails

M = TypeVar("M", bound=BaseModel)
KeyPath = tuple[str | int, ...]

_PATTERN_EXAMPLES: dict[str | int, str] = {
    "colour": 'six hexadecimal digits, as in "#1f4e79"',
    "version": 'digits and points, as in "2" or "1.1"',
    "name": "small letters, digits and underscores, as in inner_diameter",
}


def read_toml(path: Path) -> dict[str, Any]:
    """The file's keys, once its format version is known to be readable."""
    try:
        content = tomli.loads(_text(path))
    except RecursionError:
        raise FileError(Fault(path, "brackets nest too deeply. Flatten them.")) from None
    except ValueError as error:
        place = re.search(r" \(at line (\d+), column (\d+)\)", str(error))
        message = str(error).replace(place.group(), f" at character {place[2]}") if place else error
        hint = 'Write key = "text" with straight quotes, and plain numbers with a decimal point.'
        if re.search(r"hex value|Unescaped '\\'", str(error)):
            hint = "Write a Windows path with / or in single quotes."
        line = int(place[1]) if place else None
        raise FileError(Fault(path, f"not valid TOML: {message}. {hint}", line)) from None
    version = content.get("format_version", 1)
    if isinstance(version, int) and version > FORMAT_VERSION:
        message = (
            f"the file has format version {version}, and this release reads up to "
            f"{FORMAT_VERSION}. Upgrade Prontuario."
        )
        raise FileError(key_fault(path, ("format_version",), message))
    return content


def load_toml(path: Path, model: type[M]) -> M:
    return validate(path, read_toml(path), model)


def validate(path: Path, content: dict[str, Any], model: type[M]) -> M:
    """``content``, which came from ``path``, as a model."""
    try:
        return model.model_validate(content)
    except ValidationError as error:
        details = _without_echoes(error.errors())
        faults = [key_fault(path, each["loc"], _explain(each, model)) for each in details]
        raise FileError(*faults) from None


def key_fault(path: Path, keys: KeyPath, message: str) -> Fault:
    """A fault at a key such as ``("section", 1, "length")``; items are shown counted from 1."""
    name = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in keys)
    line = None if path == MAPPING else _line_of(_text(path), keys)
    return Fault(path, message, line, name.lstrip(".") or None)


def plain_message(detail: ErrorDetails) -> str:
    """Pydantic's complaint as a sentence about the value."""
    if detail["type"] == "value_error":
        return detail["msg"].removeprefix("Value error, ")
    if detail["type"] == "string_pattern_mismatch":
        like = _PATTERN_EXAMPLES.get(
            detail["loc"][-1], "letters, digits and hyphens, as in my-table"
        )
        return f"write it with {like}; got {detail['input']!r:.60}."
    wanted = detail["msg"].replace("Input should", "it should").replace("valid tuple", "list")
    wanted = re.sub(r"a valid dictionary.*", "a table of keys", wanted).replace("Tuple", "the list")
    return f"{wanted}; got {detail['input']!r:.60}."


def _text(path: Path) -> str:
    content = read_bytes(path, TOML_BYTES)
    if not content.isascii() and detect_encoding(content) == "cp1252":
        message = (
            f"{path} is read as Windows-1252. If its letters come out wrong, save it as UTF-8."
        )
        warnings.warn(message, ProntuarioWarning, stacklevel=1)
    text = re.sub(r"\r\n?", "\n", decode(content, path))
    return unicodedata.normalize("NFC", text.replace("\u00a0", " "))


def _without_echoes(details: list[ErrorDetails]) -> list[ErrorDetails]:
    """Drop "too short" from a list that is short only because its items failed."""
    parents = {each["loc"][:depth] for each in details for depth in range(len(each["loc"]))}
    return [each for each in details if each["type"] != "too_short" or each["loc"] not in parents]


def _explain(detail: ErrorDetails, model: type[BaseModel]) -> str:
    if detail["type"] == "missing":
        return "this key is missing. Add it."
    if detail["type"] != "extra_forbidden":
        return plain_message(detail)
    schema = model.model_json_schema()
    parts = [schema, *schema.get("$defs", {}).values()]
    key = str(detail["loc"][-1])
    if len(detail["loc"]) > 1 and key in model.model_fields:
        return "this key belongs to the whole file. Move it above the first [ heading ]."
    known = {name for part in parts for name in part.get("properties", ())} - {key}
    close = difflib.get_close_matches(key.casefold(), sorted(known), n=1)
    see = "Check its name in the manual, or see: prontuario data schemas"
    return "unknown key. " + (f'Did you mean "{close[0]}"?' if close else see)


def _line_of(text: str, keys: KeyPath) -> int:
    """The line of the deepest of ``keys`` that the text spells out."""
    lines, found = text.splitlines(), 0
    for key, following in zip(keys, (*keys[1:], None), strict=False):
        if isinstance(key, int):
            continue
        name = re.escape(key)
        pattern = re.compile(rf'(^|[{{,])\s*"?{name}"?\s*[=.]|^\s*\[+([\w.-]+\.)?{name}[\].]')
        hits = [number for number in range(found, len(lines)) if pattern.search(lines[number])]
        headers = [number for number in hits if lines[number].strip().endswith(f"{key}]]")]
        if isinstance(following, int) and following < len(headers):
            found = headers[following]
        elif hits:
            found = hits[0]
    return found + 1
