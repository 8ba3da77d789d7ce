"""Pipe series, their sizes, their materials and the velocities recommended for them.

It may import `fluids` and the packages below it.
"""
