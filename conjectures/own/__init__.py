"""A user's own claims, from a file in TOML or in Python, checked and reported as the paper's are."""
