"""A module or folder for each kind of data: its keys, reader, parameters, likelihood and words."""
