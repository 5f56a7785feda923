"""From an assessment file and its tables to a `Model` for each scenario, or else to its faults."""
