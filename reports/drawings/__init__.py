"""The other figures of a page, drawn as SVG.

It may import `charts` and the packages below it.
"""
