"""The registry of rules, their evaluation and their trace. The formulas are in `library`.

It may import `hydraulics` and the packages below it.
"""
