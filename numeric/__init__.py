"""Computing on a surface: with balls that enclose the truth, and with compiled floats."""
