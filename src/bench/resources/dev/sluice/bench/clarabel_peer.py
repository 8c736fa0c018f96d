"""Times an installed Clarabel on a folder's problem: FOLDER LOSS RIDGE BLOCK SECONDS."""

import sys
import time
from pathlib import Path

import clarabel
import numpy as np
from scipy import io, sparse


def interleaved(parts: list[sparse.spmatrix]) -> sparse.spmatrix:
    """Row i of each part in turn, then row i + 1."""
    rows = parts[0].shape[0]
    return sparse.vstack(parts).tocsr()[np.arange(rows * len(parts)).reshape(len(parts), rows).T.ravel()]


def main(folder: Path, logistic: bool, ridge: float, block: int, seconds: float) -> None:
    design, penalty = (sparse.csr_matrix(io.mmread(folder / name)) for name in ("design.mtx", "map.mtx"))
    targets, lambdas = (np.loadtxt(folder / name) for name in ("target.txt", "lambdas.txt"))
    rows, n = design.shape
    blocks = penalty.shape[0] // block
    # The variables are x, each block's norm, and then the errors, or the losses and two exponentials for each.
    sizes = [n, blocks] + [rows] * (3 if logistic else 1)
    every = sparse.identity(sum(sizes), format="csr")
    x, norms, *own = (every[end - size : end] for size, end in zip(sizes, np.cumsum(sizes)))
    bounds = interleaved([norms] + [penalty[k::block] @ x for k in range(block)])
    cones = [clarabel.SecondOrderConeT(block + 1)] * blocks
    quadratic, linear = ridge * x.T @ x, np.zeros(sum(sizes))
    if logistic:
        loss, u, v = own
        margins = sparse.diags(targets) @ design @ x
        fit = sparse.vstack([u + v, -interleaved([-margins - loss, 0 * u, u]), -interleaved([-loss, 0 * v, v])])
        right = np.concatenate([np.ones(rows), np.tile([0.0, 1, 0], 2 * rows)])
        cones += [clarabel.NonnegativeConeT(rows)] + [clarabel.ExponentialConeT()] * (2 * rows)
        linear = loss.T @ np.ones(rows)
    else:
        fit, right = design @ x - own[0], targets
        cones += [clarabel.ZeroConeT(rows)]
        quadratic = quadratic + own[0].T @ own[0]
    matrix = sparse.vstack([-bounds, fit]).tocsc()
    right = np.concatenate([np.zeros(bounds.shape[0]), right])

    settings = clarabel.DefaultSettings()
    settings.verbose = False
    began, solved = time.perf_counter(), 0
    for value in lambdas:
        settings.time_limit = seconds - (time.perf_counter() - began)
        if settings.time_limit > 0:
            costs = linear + value * (norms.T @ np.ones(blocks))
            solver = clarabel.DefaultSolver(quadratic.tocsc(), costs, matrix, right, cones, settings)
            solved += str(solver.solve().status).endswith("Solved")
    print(f"{solved} of {len(lambdas)} in {time.perf_counter() - began:.2f} s")


main(Path(sys.argv[1]), sys.argv[2] == "logistic", float(sys.argv[3]), int(sys.argv[4]), float(sys.argv[5]))
