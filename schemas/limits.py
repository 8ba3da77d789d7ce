"""Limits on the size of inputs. They lie far above real use, and make a refusal quick."""

from dataclasses import dataclass

from prontuario.schemas.errors import ProntuarioError


@dataclass(frozen=True)
class Limit:
    most: int
    counted: str
    fix: str

    def check(self, count: int, subject: object) -> None:
        """Refuse ``subject``, a file or a name, if its count is past the limit."""
        if count > self.most:
            raise ProntuarioError(
                f"{subject}: {count:,} {self.counted}, and the limit is {self.most:,}. {self.fix}"
            )


FILE_BYTES = Limit(50_000_000, "bytes", "Split the file, or keep only the table in it.")
TOML_BYTES = Limit(2_000_000, "bytes", "Split the file.")
UNPACKED_BYTES = Limit(200_000_000, "bytes once unpacked", "Save the one sheet as CSV.")
SHEET_CELLS = Limit(5_000_000, "cells", "Delete the unused rows and columns, or split the table.")
RECIPE_CELLS = Limit(200_000, "cells", "Use fewer steps or sizes.")
BOOK_PAGES = Limit(2_000, "pages", "Split the book into volumes.")
CHART_LINES = Limit(100, "lines on one chart", "Split them over several charts.")
CIRCUIT_SECTIONS = Limit(2_000, "sections", "Join equal sections, or split the circuit.")
