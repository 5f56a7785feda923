"""From a scenario to draws: likelihoods, the PyMC model, sampling and checks of the fit."""
