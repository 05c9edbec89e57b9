#!/usr/bin/env bash
# Installs, on Debian or Ubuntu, what teknspt needs to build and test, and any packages named as
# arguments. It does nothing when all are there.
set -euo pipefail

packages=(build-essential pkg-config libopenmpi-dev openmpi-bin libscalapack-openmpi-dev
    libopenblas-dev libhdf5-openmpi-dev librandom123-dev libinih-dev libgsl-dev libjansson-dev
    zlib1g-dev check tcl python3-h5py python3-jsonschema "$@")
command -v gnuplot >/dev/null || packages+=(gnuplot-nox)

missing=()
for package in "${packages[@]}"; do
    if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed ]]; then
        missing+=("$package")
    fi
done
((${#missing[@]})) || exit 0

as_root=()
((EUID == 0)) || as_root=(sudo)
"${as_root[@]}" apt-get update
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y --no-install-recommends "${missing[@]}"
