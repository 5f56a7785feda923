"""The two tables of the US status table: its stocks, and their deaths by fishery."""
