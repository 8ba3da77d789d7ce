"""Flow in a straight pipe: the registry of friction laws, the regimes, and sizing.

It may import `pipes` and the packages below it.
"""
