"""What the claims of any paper can draw on: algebra, specimen orbits, samples and statistical tests."""
