"""The assessment file: its schema, scenarios and priors, and the rules between its keys."""
