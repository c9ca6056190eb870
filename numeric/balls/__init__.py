"""Real numbers as balls that enclose the truth."""
