"""Printers that are installed on this computer (system://NAME), reached through its own queues.

- `queues.py` chooses the queue for this operating system, and lists the installed printers.
- `installed.py` has what both kinds of queue share.
- `cups.py` is for macOS and Linux, and `windows.py` for Windows.

Only the queue is heard from, and never the printer. So no label here is `printed`: at best it is `sent`.
"""
