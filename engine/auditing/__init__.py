"""The findings, verdicts, causes and errata that every audit shares.

It may import `circuits`, `schedules` and the packages below them.
"""
