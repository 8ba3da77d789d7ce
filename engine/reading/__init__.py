"""Users' files of any format, as grids of cells. It knows no hydraulics.

It may import no other package of the engine.
"""
