"""From a model to draws: its PyMC graph, the sampler, and diagnostics."""
