"""What several claims draw on: algebra, specimen orbits, the sweep, and statistical tests."""
