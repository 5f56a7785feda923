"""From a target to draws: sampling, and the cache of fits."""
