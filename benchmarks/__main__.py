import contextlib
import os
import sys
import tempfile

from benchmarks import processes, server, survival

PARTS = {"files": processes.files, "lists": processes.lists, "server": server.run, "survival": survival.run}

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"{', '.join(unknown)}: no such part. Choose from {', '.join(PARTS)}.")
for name in sys.argv[1:] or PARTS:
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        os.environ["MARKINGS_HOME"] = folder
        PARTS[name]()
