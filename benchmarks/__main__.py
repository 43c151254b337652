import compileall
import contextlib
import os
import sys
import tempfile

import markings
from benchmarks import misreading, printers, processes, register, server, strain, survival

PARTS = {
    "files": processes.files,
    "lists": processes.lists,
    "misreading": misreading.run,
    "printers": printers.run,
    "register": register.run,
    "server": server.run,
    "strain": strain.run,
    "survival": survival.run,
}

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"{', '.join(unknown)}: no such part. Choose from {', '.join(PARTS)}.")
compileall.compile_dir(markings.__path__[0], quiet=1)  # as installing does, and as the peer's library has
for name in sys.argv[1:] or PARTS:
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        os.environ["MARKINGS_HOME"] = folder
        PARTS[name]()
