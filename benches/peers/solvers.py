"""A Laplacian solve to 10⁻⁸ and exact resistances, each with its set-up, against the fastest packages."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import approx_chol
import apxchol
import numpy
import pyamg
import selinv
from program import STUDY, best_seconds, duration, heading, row, run
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg

TOLERANCE = 1e-8
TURNS = 3


def grid(*sides: int) -> Any:
    """The Laplacian of a grid in any number of dimensions."""
    laplacian = sparse.csr_matrix((1, 1))
    for side in sides:
        path = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (side, side)).tolil()
        path[0, 0] = path[-1, -1] = 1
        laplacian = sparse.kronsum(laplacian, path, "csr")
    return laplacian


def by_apxchol(laplacian: Any, currents: Any) -> Any:
    return apxchol.factorize(laplacian).solve(currents, rtol=TOLERANCE, maxiter=1000).x


def by_approx_chol(laplacian: Any, currents: Any) -> Any:
    inverse = LinearOperator(laplacian.shape, approx_chol.factorize(laplacian).solve, dtype=float)
    return cg(laplacian, currents, rtol=TOLERANCE, M=inverse)[0]


def by_pyamg(laplacian: Any, currents: Any) -> Any:
    return pyamg.ruge_stuben_solver(laplacian).solve(currents, tol=TOLERANCE, accel="cg")


SOLVERS: dict[str, Callable[[Any, Any], Any]] = {
    "apxchol": by_apxchol,
    "approx-chol": by_approx_chol,
    "pyamg": by_pyamg,
}


def time_solver(solve: Callable[[Any, Any], Any], laplacian: Any, currents: Any) -> float:
    """Infinite if the answer misses the tolerance."""
    start = time.perf_counter()
    potentials = solve(laplacian, currents)
    seconds = time.perf_counter() - start
    residual = numpy.linalg.norm(laplacian @ potentials - currents) / numpy.linalg.norm(currents)
    return seconds if residual <= 2 * TOLERANCE else float("inf")


def time_ours(job: str, sides: tuple[int, ...]) -> float:
    return float(run(STUDY, job, *sides).split()[0])


def solves() -> None:
    heading("grid", "ust", *SOLVERS, "gain")
    for sides in ((500, 500), (50, 50, 50)):
        laplacian = grid(*sides)
        currents = numpy.random.default_rng(1).uniform(-1, 1, laplacian.shape[0])
        currents -= currents.mean()
        turns = [
            [time_ours("solve", sides), *(time_solver(solve, laplacian, currents) for solve in SOLVERS.values())]
            for _ in range(TURNS)
        ]
        ours, *theirs = map(min, zip(*turns))
        cells = [duration(seconds) if seconds < float("inf") else "–" for seconds in theirs]
        row(["×".join(map(str, sides)), duration(ours), *cells, f"{min(theirs) / ours:.1f}×"])


def resistances() -> None:
    heading("grid", "ust", "selinv", "gain")
    for sides in ((500, 500), (30, 30, 30)):
        grounded = sparse.tril(grid(*sides).tocsc()[1:, 1:], format="csc")
        ours = min(time_ours("scores", sides) for _ in range(TURNS))
        theirs = best_seconds(partial(selinv.selinv, grounded), TURNS)
        row(["×".join(map(str, sides)), duration(ours), duration(theirs), f"{theirs / ours:.1f}×"])


def compare(_: list[str]) -> None:
    solves()
    resistances()
