"""Linear algebra on matrices of a few rows, straight from LAPACK: NumPy's checks would cost more than the work."""

import math

import numpy as np
from scipy.linalg import lapack

from relpipe.stats.estimate import Floats


def solve_positive(matrix: Floats, vector: Floats) -> Floats | None:
    """Solve a symmetric system by Cholesky's method. Returns None unless the matrix is positive definite."""
    if not len(vector):
        return vector
    _, solution, failed = lapack.dposv(matrix, vector)
    return None if failed else solution


def eigen(matrix: Floats) -> tuple[Floats, Floats]:
    """Return a symmetric matrix's eigenvalues, least first, and its eigenvectors as columns."""
    values, vectors, _ = lapack.dsyev(matrix)
    return values, vectors


def invert(information: Floats) -> Floats:
    """Return a positive definite inverse, even where the likelihood is flat or curves the wrong way."""
    values, vectors = eigen(information)
    size = np.abs(values)
    return (vectors / np.maximum(size, 1e-13 * size.max() + 1e-30)) @ vectors.T


def log_determinant(matrix: Floats) -> float:
    """Return the logarithm of the determinant's magnitude; minus infinity for a singular matrix."""
    if not len(matrix):
        return 0.0
    return sum(
        math.log(abs(pivot)) if pivot else -math.inf for pivot in lapack.dgetrf(matrix)[0].diagonal().tolist()
    )
