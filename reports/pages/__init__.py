"""Results turned into blocks of the page model.

It may import `drawings` and the packages below it.
"""
