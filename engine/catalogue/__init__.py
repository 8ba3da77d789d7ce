"""The data tables and the wording: finding, loading, validating, interpolating, looking up.

It may import `reading`.
"""
