"""Log-log charts, drawn as SVG.

It may import `render`, `model` and the engine.
"""
