"""One module for each kind of data: its columns, and what they mean."""
