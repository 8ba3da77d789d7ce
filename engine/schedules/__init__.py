"""Pipe schedules of any length: a row for each pipe in, the same rows with results out.

It may import `components` and the packages below it, but not `circuits`.
"""
