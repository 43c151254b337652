"""The transports, which move bytes and judge nothing of a label's fate. Drivers reach them only through `Wire`.

- `base.py` says what a link to a label printer offers, and `connect.py` opens the one that an address names:
  `tcp.py`, `device.py`, `serial.py` or `usb.py`.
- `snmp.py` fetches a network Brother's status.
- `http.py` carries IPP.
- `winspool.py` calls Windows' spooler, and `gdi.py` draws a page for it.
"""
