"""The queue and its executors."""

# Work is shared among processes. BLAS threads would only compete with them, and could change a sum's order.
ONE_BLAS_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
