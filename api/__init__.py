"""Exact and arbitrary-precision verification of periodic orbits on the hyperbolic octagon."""
