"""Precision checks: the three routes against each other, against a baseline, and against users' own numbers."""
