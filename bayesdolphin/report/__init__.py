"""Words, figures and pages, drawn from a result alone."""
