"""Lists of cases with the values of formulas: all of them, the first few in some order, or their groups."""
