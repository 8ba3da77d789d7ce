"""Reference tables, published pages, recipes, books and wording. This package holds no logic."""
