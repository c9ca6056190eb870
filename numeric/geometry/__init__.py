"""The disc, an octagon in it, and the segments and encounters of one code, by balls."""
