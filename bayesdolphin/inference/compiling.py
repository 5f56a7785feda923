"""Code that earlier releases left in PyTensor's cache imports this module by name."""
