"""The product beside papers, real data and simulated truth: `make validation`.

The CSV files here hold figures printed by Fifas et al. (1998) and Polacheck (1983).
"""
