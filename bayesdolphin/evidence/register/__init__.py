"""Survival and calving from a register of known individuals."""
