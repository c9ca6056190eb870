"""Ensembles of orbits, and measurements on them with errors from independent orbits."""
