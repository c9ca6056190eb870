"""Orbits and statistics: mpmath, Arb balls, and the fast numpy and numba paths."""
