"""Survival from resightings of known animals."""
