"""The public functions, a file for each topic. Each loads numba, sympy or matplotlib only when it is called."""
