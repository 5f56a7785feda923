"""Encounter histories of known animals, in any of the shapes that they are kept in."""
