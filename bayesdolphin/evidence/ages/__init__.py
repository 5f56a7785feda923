"""Survival from the ages of the dead or the living."""
