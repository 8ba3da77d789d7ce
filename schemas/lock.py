"""The lock file of a data folder."""

from typing import Annotated

from pydantic import Field

from prontuario.schemas.base import Id, StoredFile, Version

Hash = Annotated[str, Field(pattern=r"^[0-9a-f]{64}$")]


class Lock(StoredFile):
    """For each table and each recipe, the SHA-256 of each version's content."""

    tables: dict[Id, dict[Version, Hash]] = Field({})
