"""The float64 path: numba kernels on numpy arrays. Only `tables` can be imported without loading numba."""
