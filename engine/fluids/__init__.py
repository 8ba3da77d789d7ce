"""The properties of water and of mixtures.

It may import `catalogue` and `reading`.
"""
