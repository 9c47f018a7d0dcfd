"""The two ways to run a kernel: interpreted at once, or compiled by Numba when that pays.

Both run the same source and round in the same places, so they return the same bits.

    kernels.py       marks a function as a kernel, and chooses how each call runs
    lanes.py         the operations on sixteen doubles, defined in NumPy
    fused.py         the fused multiply-add among them
    linking.py       copies a kernel with all that it calls, and takes its fingerprint
    interpreter.py   makes Python's floats behave like the processor's
    compiler.py      hands a kernel to Numba; it and intrinsics.py alone import Numba
    intrinsics.py    the operations of lanes.py as LLVM instructions
    cache.py         keeps compiled kernels on disk
"""
