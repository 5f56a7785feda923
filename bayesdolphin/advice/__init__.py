"""Functions of draws: limits, contrasts, drivers, projections and trials of rules."""
