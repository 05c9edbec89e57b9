#!/usr/bin/env bash
# Runs a command and prints its peak resident memory in bytes.
exec python3 -c '
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=sys.stderr, close_fds=False, check=True)
sys.stdout.write(f"{1024 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss}\n")' "$@"
