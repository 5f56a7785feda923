"""A scenario read as demography: the one place where keys of the file meet formulas."""
