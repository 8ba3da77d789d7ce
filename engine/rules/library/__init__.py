"""The formulas, a module for each subject. Each lists its functions in ``RULES``.

It may import `rules.rule_data`, `hydraulics` and the packages below it.
"""
