#!/usr/bin/env python3
"""Usage: figures.py PROGRAM FOLDER TARGET

Runs or resumes, in FOLDER, the inputs from input/results that a target needs, and writes its tables
and figures beside this script. `make results-TARGET` calls it.
"""
import sys

import method
import physics
import renormalon
import studies
import updates
from common import record_runs

TARGETS = {"self-energy": renormalon.self_energy, "self-energy-flowed": renormalon.flowed,
           "limit": physics.limit, "high": physics.high, "sum": physics.series_sum, "beta": physics.beta,
           "table": physics.table, "variance": physics.variance, "hmc": physics.hmc, "gain": method.gain,
           "winding": method.winding, "coverage": method.coverage, "rings": method.rings,
           "step-bias": updates.step_bias, "twin-cost": updates.twin_cost, "twin-seeds": updates.twin_seeds,
           "scan": updates.scan, "overrelax": updates.overrelax, "study-seeds": studies.seeds}

TARGETS[sys.argv[3]]()
record_runs(sys.argv[3])
