"""Sweeps: a conjecture, a source of orbits, and work units that can be stored and spread over machines."""
