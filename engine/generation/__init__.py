"""What the rules generate: the tables of recipes, worked examples, and the plans of books.

It may import `rules` and the packages below it.
"""
