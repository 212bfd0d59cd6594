"""Find the f on which recycling does worst for a chain."""

import itertools

import numpy as np

import wrmc
from wrmc._inputs.checks import Floats


def worst_function(chain: wrmc.Chain) -> Floats | None:
    """Return an f with the greatest σ(f, f)² / σ(f)², or None if no f has a variance.

    Both variances are quadratic forms in f, so this is an eigenvector. The plain form is diagonal
    in the eigenfunctions of P, and scaling those to a variance of 1 keeps a slow chain's digits.
    """
    root = np.sqrt(chain.pi)
    # An orthonormal basis of all that is orthogonal to the constants.
    others = np.linalg.svd(root[None, :])[2][1:]
    symmetric = others @ (root[:, None] * chain.P / root) @ others.T
    modes = np.linalg.eigh(symmetric)[1].T @ others / root
    # A mode that flips its sign at every step has no variance, with recycling or without.
    basis = np.array([f / np.sqrt(v) for f in modes if (v := chain.variance(f)) > 1e-14])
    if not len(basis):
        return None
    plain, recycled = np.zeros((2, len(basis), len(basis)))
    for i, j in itertools.combinations_with_replacement(range(len(basis)), 2):
        plus, minus = basis[i] + basis[j], basis[i] - basis[j]
        plain[i, j] = plain[j, i] = (chain.variance(plus) - chain.variance(minus)) / 4
        recycled[i, j] = recycled[j, i] = (
            chain.variance(plus, plus) - chain.variance(minus, minus)
        ) / 4
    whiten = np.linalg.inv(np.linalg.cholesky(plain))
    f: Floats = np.linalg.eigh(whiten @ recycled @ whiten.T)[1][:, -1] @ whiten @ basis
    f -= chain.pi @ f
    f /= f[np.abs(f).argmax()]
    return f
