"""One module for each kind of data: its distribution, given the parameters."""
