"""A finished assessment: its stored form, its summaries, and writing them safely."""
