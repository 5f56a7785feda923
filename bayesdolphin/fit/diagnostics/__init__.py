"""The measures of a fit that the checks judge and the report shows."""
