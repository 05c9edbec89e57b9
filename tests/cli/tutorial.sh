#!/usr/bin/env bash
# Usage: tutorial.sh PREFIX
# Runs every command and the Python of the tutorial that is installed there, in the working folder.
# A stand-in for sbatch leaves the job's settings in submitted.txt.
set -euo pipefail
prefix=$(realpath "$1")

blocks() {
    awk -v start="\`\`\`$1" '/^```/ { inside = $0 == start; next } inside' \
        "$prefix/share/teknspt/docs/tutorial.md"
}

mkdir stand-ins
cat >stand-ins/sbatch <<'END'
#!/usr/bin/env bash
bash -n "$1" && grep -E '^INPUT=' "$1" >submitted.txt
END
cat >stand-ins/mpirun <<END
#!/usr/bin/env bash
PATH='$prefix/bin:$PATH' exec ${MPIRUN:-mpirun} "\$@"
END
chmod +x stand-ins/*
blocks sh >commands.sh
PATH=$PWD/stand-ins:$prefix/bin:$PATH bash -eu commands.sh
blocks python | /usr/bin/python3
