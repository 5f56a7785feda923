"""Several stocks in one document."""
