"""What a run finds, as frozen values that advice makes, results store and reports show.

Stored results hold these by field name. A new field needs a default, and none may be renamed
without a migration in `results.migrations`.
"""
