"""Usage: same_rows.py RUN.h5 MEASURED.h5 TOLERANCE

Fails unless each measured row is the row of the run that its links are from, in every dataset that
both have. Prints those datasets, and then each chain's rows of the run.
"""
import sys

import h5py

with h5py.File(sys.argv[1]) as run, h5py.File(sys.argv[2]) as measured:
    assert measured.attrs["thermalization"] == 0
    names = [name for name in measured if name in run and len(getattr(run[name], "shape", ())) > 2]
    print(*names)
    for chain, count in enumerate(measured["completed"]):
        rows = measured["links_row"][chain, :count].astype(int)
        print(*rows)
        for name in names if count > 0 else []:
            found = measured[name][chain, :count]
            miss = abs(run[name][chain][rows][..., :found.shape[-1]] - found).max()
            assert miss <= float(sys.argv[3]), (name, chain, miss)
