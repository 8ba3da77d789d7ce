"""Fittings, valves and pumps: what each loses or gives at a flow, on arrays.

It may import `generation` and the packages below it.
"""
