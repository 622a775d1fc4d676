"""Search methods, one module each, with their compiled kernels in `kernels`."""
