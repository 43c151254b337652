"""A private cupsd, on loopback and on a socket of its own, that looks for no printer."""

import os
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

from support import tool, until

_SERVER = """Listen 127.0.0.1:{port}
Listen {folder}/socket
Browsing No
WebInterface No
DefaultAuthType None
<Policy default>
<Limit All>
Order deny,allow
</Limit>
</Policy>
"""
_FOLDERS = ("ServerRoot", "RequestRoot", "CacheDir", "StateDir", "TempDir")


@contextmanager
def cupsd(device, *options):
    """The addresses and spool of a queue that passes its jobs to `device`."""
    programs = tool("cupsd"), tool("lpadmin")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with tempfile.TemporaryDirectory() as name:  # a socket's path must be short
        folder = Path(name)
        folder.chmod(0o755)
        for each in _FOLDERS:
            (folder / each).mkdir()
        (folder / "TempDir").chmod(0o1777)  # a filter runs as another user
        files = [f"{each} {folder / each}" for each in (*_FOLDERS, "AccessLog", "ErrorLog", "PageLog", "Printcap")]
        (folder / "files").write_text("\n".join(files) + "\n")
        (folder / "server").write_text(_SERVER.format(port=port, folder=folder))
        environment = os.environ | {"DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={folder}/none"}
        command = [programs[0], "-f", "-c", folder / "server", "-s", folder / "files"]
        with subprocess.Popen(command, env=environment) as server:
            try:
                add = [programs[1], "-h", f"127.0.0.1:{port}", "-p", "queue", "-E", "-v", device, *options]
                until(lambda: subprocess.run(add, capture_output=True).returncode == 0)
                yield {
                    "tcp": f"ipp://127.0.0.1:{port}/printers/queue",
                    "spool": folder / "RequestRoot",
                    "socket": f"ipp://{quote(f'{folder}/socket', safe='')}/printers/queue",
                }
            finally:
                server.terminate()
