"""Checks of a fit. Each returns a verdict and a plain sentence."""
