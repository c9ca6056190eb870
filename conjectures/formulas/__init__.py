"""Conjectures written as formulas: parsed, then decided by filtered floats or else exactly."""
