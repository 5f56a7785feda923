"""The assessment file, its priors and the tables it points at: all validation, no sampling."""
