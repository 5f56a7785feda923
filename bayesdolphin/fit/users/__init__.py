"""Draws that a user has sampled herself, from the PyMC model and any terms that she added."""
