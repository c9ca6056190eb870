"""The float64 route: numba kernels on numpy arrays."""
