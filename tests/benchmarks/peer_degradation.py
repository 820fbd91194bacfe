"""Run by the peers' interpreter: counts the lots in which surpyval's one-sided 95% lower bound holds at B10."""

import json
import sys
import warnings

import numpy as np
from surpyval.degradation import DegradationAnalysis, GammaProcess, WienerProcess

MODELS = {"pseudo": DegradationAnalysis, "wiener": WienerProcess, "gamma": GammaProcess}


def lower_reliability(job, times, values, kelvin):
    unit = np.repeat(np.arange(len(times)), len(times[0]))
    stress = (11.604518 * (1000 / job["use"] - 1000 / np.array(kelvin)))[unit, None] if job["accelerated"] else None
    model = MODELS[job["method"]].fit(np.ravel(times), np.ravel(values), unit, threshold=job["limit"], Z=stress)
    return float(np.ravel(model.cb([job["b10"]], Z=[0.0] if job["accelerated"] else None, bound="lower"))[0])


def main():
    warnings.simplefilter("ignore")
    job, bounds = json.load(sys.stdin), []
    for lot in job["lots"]:
        try:
            bounds.append(lower_reliability(job, *lot))
        except (ValueError, RuntimeError, np.linalg.LinAlgError) as error:
            print(error, file=sys.stderr)
    bounds = [bound for bound in bounds if np.isfinite(bound)]
    print(json.dumps({"fitted": len(bounds), "held": sum(bound <= 0.9 for bound in bounds)}))


if __name__ == "__main__":
    main()
