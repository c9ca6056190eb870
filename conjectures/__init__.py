"""Deciding statements: the paper's claims, users' conjectures in sweeps, and checks of our own precision."""
