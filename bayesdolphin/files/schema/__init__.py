"""The keys of an assessment file, one module a section."""
