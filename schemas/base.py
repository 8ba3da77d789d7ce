"""What the models of all files share."""

from __future__ import annotations

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StringConstraints

from prontuario.schemas.messages import FALLBACK_LANGUAGE

FORMAT_VERSION = 1
"""The newest format version, of every TOML file, that this release reads."""


class Model(BaseModel):
    """Frozen, with unknown keys refused. Validators are built on first use, to start quickly."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, allow_inf_nan=False)


class StoredFile(Model):
    """A TOML file that users keep."""

    format_version: int = Field(default=1, ge=1, le=FORMAT_VERSION)


Id = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9][A-Za-z0-9._-]*$")]
Name = Annotated[str, StringConstraints(pattern=r"^[a-z][a-z0-9_]*$")]


def _by_language(value: Any) -> Any:
    return {FALLBACK_LANGUAGE: value} if isinstance(value, str) else value


Text = Annotated[
    dict[str, str],
    Field(min_length=1),
    BeforeValidator(_by_language, json_schema_input_type=str | dict[str, str]),
]
"""Words by language code; a plain string serves every language."""


def _version_text(value: Any) -> Any:
    return str(value) if isinstance(value, int) else value


Version = Annotated[
    str,
    Field(pattern=r"^\d+(\.\d+)*$"),
    BeforeValidator(_version_text, json_schema_input_type=str | int),
]


class Source(Model):
    """Where figures come from. ``work`` is a key of the table `works`, or a citation in full."""

    work: str = Field(min_length=1)
    chapter: str = ""
    table: str = ""
    formula: str = ""


class Entry(StoredFile):
    """A TOML file of a data folder. Its id is the file's name unless it gives another."""

    id: Id


class AnyRecipe(Entry):
    """A recipe of either kind. Like a table it has a version, which a lock ties to its content."""

    version: Version = "1"
