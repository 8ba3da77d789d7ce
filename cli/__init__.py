"""The command line: one thin module a command. It has no public Python names.

It may import `reports`, `engine` and `schemas`.
"""
