"""Writes the committed files that derive from the executables' declarations."""
