"""Times the peers' life fits. Run by the peers' own interpreter: prints JSON for the lots in an .npz file."""

import contextlib
import io
import json
import sys
import time
import warnings

import numpy as np


def shortest(work, seconds):
    """The best of as many runs as fit in `seconds`, and at least two."""
    times, deadline = [], time.perf_counter() + seconds
    while len(times) < 2 or time.perf_counter() < deadline:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def plain_fits(age, failed):
    import lifelines
    import surpyval
    from reliability.Fitters import Fit_Weibull_2P

    quiet = {"show_probability_plot": False, "print_results": False}
    return {
        "surpyval": lambda: surpyval.Weibull.fit(x=age, c=(~failed).astype(int)),
        "lifelines": lambda: lifelines.WeibullFitter().fit(age, failed),
        "reliability": lambda: Fit_Weibull_2P(age[failed], age[~failed], **quiet),
    }


def accelerated_fits(age, failed, temperature):
    import lifelines
    import pandas as pd
    import surpyval
    from reliability.ALT_fitters import Fit_Weibull_Exponential

    kelvin = temperature + 273.15
    covariate = 11604.518 / kelvin
    covariate -= covariate.mean()
    table = pd.DataFrame({"age": age, "failed": failed, "x": covariate})
    quiet = {"show_probability_plot": False, "show_life_stress_plot": False, "print_results": False}
    return {
        "surpyval": lambda: surpyval.WeibullAFT.fit(x=age, Z=covariate[:, None], c=(~failed).astype(int)),
        "lifelines": lambda: lifelines.WeibullAFTFitter().fit(table, "age", "failed"),
        "reliability": lambda: Fit_Weibull_Exponential(
            age[failed], kelvin[failed], age[~failed], kelvin[~failed], **quiet
        ),
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    lots, best = np.load(sys.argv[1]), {}
    with contextlib.redirect_stdout(io.StringIO()):
        for name in lots.files:
            age, failed, *stress = lots[name]
            fits = (accelerated_fits if stress else plain_fits)(age, failed == 1, *stress)
            best[name] = {peer: shortest(fit, 1.5) for peer, fit in fits.items()}
    print(json.dumps(best))
