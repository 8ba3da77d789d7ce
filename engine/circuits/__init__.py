"""Circuits: sections in series, their fittings and their pumps."""
