"""A linear model in which rows of one year, and of one tributary in that year, share their luck."""

import numpy as np
import scipy

from engine.estimators.ecology._regression import Regression, linear


def nested(design: np.ndarray, response: np.ndarray, year: np.ndarray, tributary: np.ndarray) -> Regression:
    """Generalised least squares, with the two variances found by restricted maximum likelihood."""
    blocks = [np.flatnonzero(year == label) for label in np.unique(year)]
    together = [tributary[rows, None] == tributary[rows] for rows in blocks]
    columns = np.column_stack([design, response])

    def whitened(ratios: np.ndarray) -> tuple[np.ndarray, float]:
        white, log_determinant = np.empty_like(columns), 0.0
        for rows, same in zip(blocks, together, strict=True):
            root = np.linalg.cholesky(np.eye(len(rows)) + ratios[0] ** 2 + ratios[1] ** 2 * same)
            white[rows] = np.linalg.solve(root, columns[rows])
            log_determinant += 2 * np.log(np.diag(root)).sum()
        return white, log_determinant

    def restricted_deviance(ratios: np.ndarray) -> float:
        white, log_determinant = whitened(ratios)
        squares = np.maximum(np.diag(np.linalg.qr(white, mode="r")) ** 2, 1e-300)
        return float(
            (len(response) - design.shape[1]) * np.log(squares[-1])
            + log_determinant
            + np.log(squares[:-1]).sum()
        )

    best = scipy.optimize.minimize(
        restricted_deviance, [0.5, 0.5], method="Nelder-Mead", options={"xatol": 1e-3, "fatol": 1e-4}
    )
    white, _ = whitened(best.x)
    return linear(white[:, :-1], white[:, -1])
