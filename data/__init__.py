"""Reference tables, published pages, recipes, books and wording. This package holds no logic."""

from pathlib import Path

BUNDLED_DATA = Path(__file__).parent
