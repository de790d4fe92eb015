"""Time adelie's group lasso path on overlapping groups. measure.R calls this.

Usage: adelie_path.py DIRECTORY FAMILY SETTING TOLERANCE CLOCK BUDGET

The settings are ways to give adelie one column per member of each group:
  copy        copies of the columns
  strong      the same, screened by the strong rule in place of adelie's pivot rule
  view        adelie's subset matrix, which copies nothing
  covariance  copies of the rows and columns of x'x / n, for adelie's covariance method
"""

import os
import statistics
import sys
import time
from pathlib import Path

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import adelie
import numpy as np


def path_fitter(read, family, setting, tolerance):
    """The function to time: it copies what the setting copies and fits the path."""
    responses = int(read("responses")[0])
    y = read("y").reshape((responses, -1)).T.squeeze().copy()
    x = read("x").reshape((len(y), -1), order="F")
    members, sizes = read("members").astype(int), read("sizes").astype(int)
    options = dict(
        groups=np.cumsum(sizes) - sizes,
        penalty=read("weights"),
        # adelie's loss is the mean over the responses, where ours is their sum.
        lmda_path=read("lambdas") / responses,
        tol=tolerance,
        max_iters=10**8,
        early_exit=False,
        progress_bar=False,
        screen_rule="strong" if setting == "strong" else "pivot",
    )

    glm = getattr(adelie.glm, "multigaussian" if family == "mgaussian" else family)
    outer = dict(irls_tol=tolerance, irls_max_iters=10**6) if family == "multinomial" else {}

    def fit():
        if setting == "covariance":
            gram = (x.T @ x / len(y)).take(members, axis=0).take(members, axis=1).T
            return adelie.solver.gaussian_cov(gram, (y @ x / len(y))[members], **options)
        copies = adelie.matrix.subset(x, members, axis=1) if setting == "view" else x.T[members].T
        return adelie.grpnet(copies, glm(y), intercept=bool(outer), **outer, **options)

    return fit


def resident_mb(field):
    """A line of /proc/self/status, in MB; NaN where there is no such file."""
    status = Path("/proc/self/status")
    if not status.exists():
        return float("nan")
    line = next(line for line in status.read_text().splitlines() if line.startswith(field))
    return int(line.split()[1]) * 1024 / 1e6


def time_and_memory(run, clock, budget):
    """The same procedure as measure_in_turn() in measure.R."""
    now = time.process_time if clock == "cpu" else time.perf_counter

    def time_once():
        started = now()
        result = run()
        return now() - started, result

    before = resident_mb("VmRSS")
    if not np.isnan(before):
        Path("/proc/self/clear_refs").write_text("5")
    first, state = time_once()
    megabytes = resident_mb("VmHWM") - before
    betas, intercepts = state.betas.tocoo(), np.array(state.intercepts)
    del state

    seconds = [first if first > 3 * budget else time_once()[0]]
    while len(seconds) < 25 and sum(seconds) < budget * (3 if len(seconds) < 5 else 1):
        seconds.append(time_once()[0])
    return statistics.median(seconds), megabytes, betas, intercepts


def main(directory, family, setting, tolerance, clock, budget):
    def read(name):
        return np.fromfile(Path(directory, name))

    fit = path_fitter(read, family, setting, float(tolerance))
    seconds, megabytes, betas, intercepts = time_and_memory(fit, clock, float(budget))
    results = dict(
        seconds=seconds,
        megabytes=megabytes,
        fitted=betas.shape[0],
        rows=betas.col,
        points=betas.row,
        values=betas.data,
        intercepts=intercepts,
    )
    for name, values in results.items():
        np.asarray(values, dtype=float).tofile(Path(directory, name))


if __name__ == "__main__":
    main(*sys.argv[1:])
