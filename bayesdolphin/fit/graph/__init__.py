"""Priors and likelihoods as a PyMC model, with the gradients that it needs."""
