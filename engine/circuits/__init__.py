"""Circuits: sections of pipe in series, with their fittings and what drives the flow."""
