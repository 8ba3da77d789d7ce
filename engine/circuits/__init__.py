"""Circuits: sections of pipe in series, with their fittings and what drives the flow.

It may import `components` and the packages below it, but not `schedules`.
"""
