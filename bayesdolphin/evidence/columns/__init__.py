"""The columns that several kinds of table share, and the traps in reading them."""
