#!/usr/bin/env bash
# Times `teknspt analyze` on ROWS rows of the default shape, and on a tenth of them.
# Usage: tests/benchmarks/analyze.sh [ROWS [PROGRAM...]]
# The default, a million, takes 4 GB in $TMPDIR. Further programs analyse the same files, in turns.
set -euo pipefail
program=$(realpath "${TEKNSPT:-build/teknspt}")
rows=${1:-1000000}
others=()
for other in "${@:2}"; do
    others+=("$(realpath "$other")")
done
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

# The rows are those of a short real run, drawn at random.
"$program" run N=16 trajectories=200 output=short.h5 >run.log 2>&1 || { cat run.log; exit 1; }
cat >enlarge.py <<'EOF'
import sys
import h5py
import numpy as np


def checksums(chain, first, rows):
    """As in src/store/checksum.c."""
    z = np.arange(first, first + len(rows), dtype="u8") + np.uint64((chain + 1) * 0x9E3779B97F4A7C15 % 2**64)
    for shift, factor in (30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1):
        z = (z ^ z >> np.uint64(shift)) * np.uint64(factor)
    words = rows.reshape(len(rows), -1).view("u8")
    return z + (words ^ words >> np.uint64(32)) @ np.arange(1, 2 * words.shape[1], 2, dtype="u8")


length = int(sys.argv[1]) // 2
random = np.random.default_rng(1)
with h5py.File("short.h5") as short, h5py.File("long.h5", "w") as long:
    for name, value in short.attrs.items():
        long.attrs.create(name, value, dtype=short.attrs.get_id(name).dtype)
    first = int(short.attrs["thermalization"])
    long.attrs.modify("chains", 2)
    long.attrs.modify("trajectories", length)
    long["completed"] = np.full(2, first + length, "i8")
    drawn = random.integers(200, size=(2, first + length))
    for name in {"wilson", "energy_violation", "controls"} & set(short):
        rows = short[name][0, first : short["completed"][0]]
        dataset = long.create_dataset(name, drawn.shape + rows.shape[1:], rows.dtype)
        sums = np.zeros(drawn.shape, "u8")
        for chain in 0, 1:
            for row in range(0, first + length, 10000):
                dataset[chain, row : row + 10000] = part = rows[drawn[chain, row : row + 10000]]
                sums[chain, row : row + 10000] = checksums(chain, row, part)
        if "checksums" in short:
            long["checksums/" + name] = sums
    if "bounds" in short:
        long["checksums"].attrs.update(short["checksums"].attrs)
        long["bounds/lower"] = np.array([first + length] * 2 + [0], "i8") - 1
        long["bounds/upper"] = long["bounds/lower"][:] + 2
    for name in set(short) - set(long):
        long[name] = short[name][:]
EOF
cat >measure.py <<'EOF'
import os, resource, subprocess, sys, time

with open("long.h5") as file:
    os.fsync(file.fileno())
    os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
for source in "disk", "the page cache":
    start = time.perf_counter()
    subprocess.run([sys.argv[1], "analyze", "long.h5"], stdout=subprocess.DEVNULL, check=True)
    seconds = time.perf_counter() - start
    memory = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    size = os.path.getsize("long.h5") / 1e9
    print(f"{sys.argv[2]} rows, {size:.2f} GB from {source}: {seconds:.1f} s, {memory:.0f} MiB")
EOF

for size in $((rows / 10)) "$rows"; do
    "${PYTHON:-/usr/bin/python3}" enlarge.py "$size"
    for each in "$program" "${others[@]}"; do
        "${PYTHON:-/usr/bin/python3}" measure.py "$each" "$size"
    done
done
