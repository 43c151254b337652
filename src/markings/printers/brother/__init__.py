"""Brother's QL label printers and P-touch tape printers.

- `driver.py` has what every Brother's driver shares.
- `usb.py` and `network.py` each send a label and work out what became of it, as a Brother tells different things on
  each kind of link.
- `ql.py` and `ptouch.py` have each family's models and media, and turn a page into its raster.
- `checks.py` has the refusals of settings that both families share.
- `status.py` asks for the 32 bytes of status, and reads them.

A "flow" is one of the flow charts in Brother's Raster Command Reference.
"""
