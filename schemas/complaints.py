"""Turns pydantic's complaints into messages."""

from __future__ import annotations

import difflib
import re
from typing import TYPE_CHECKING

from prontuario.schemas.errors import ProntuarioError
from prontuario.schemas.messages import ENGLISH, Message

if TYPE_CHECKING:
    from pydantic import BaseModel
    from pydantic_core import ErrorDetails

_OWN_PATTERNS = ("colour", "version", "name")


def explain(detail: ErrorDetails, model: type[BaseModel]) -> str:
    """What is wrong with a key of a file of this model."""
    if detail["type"] == "missing":
        return Message("keys.missing")
    if detail["type"] != "extra_forbidden":
        return plain_message(detail)
    schema = model.model_json_schema()
    parts = [schema, *schema.get("$defs", {}).values()]
    key = str(detail["loc"][-1])
    if len(detail["loc"]) > 1 and key in model.model_fields:
        return Message("keys.misplaced")
    known = {name for part in parts for name in part.get("properties", ())} - {key}
    close = difflib.get_close_matches(key.casefold(), sorted(known), n=1)
    return Message("keys.misspelt", key=close[0]) if close else Message("keys.unknown")


def plain_message(detail: ErrorDetails) -> str:
    """What is wrong with a value."""
    kind, context = detail["type"], detail.get("ctx", {})
    if isinstance(error := context.get("error"), ProntuarioError):
        return error.message
    if kind == "string_pattern_mismatch":
        kind = f"{detail['loc'][-1]}_pattern" if detail["loc"][-1] in _OWN_PATTERNS else "pattern"
    if kind == "literal_error":
        context = {"expected": re.findall(r"'[^']*'", context["expected"])}
    # A wrong type and unreadable text call for the same words.
    code = "expected." + re.sub(r"_(type|parsing|from_float)$", "", kind)
    wanted = (
        Message(code, **context)
        if ENGLISH.knows(code)
        else Message("expected.other", detail=detail["msg"])
    )
    return Message("keys.wrong_value", wanted=wanted, value=repr(detail["input"]))


def without_echoes(details: list[ErrorDetails]) -> list[ErrorDetails]:
    """Drop "too short" from a list that is short only because its items failed."""
    parents = {each["loc"][:depth] for each in details for depth in range(len(each["loc"]))}
    return [each for each in details if each["type"] != "too_short" or each["loc"] not in parents]
