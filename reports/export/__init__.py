"""The calls that write files: books, tables, circuits, audits, schedules and data.

It may import every other package of the reports.
"""
