"""Zebra's ZPL.

- `driver.py` sends a label, and works out what became of it.
- `raster.py` turns a page into ZPL.
- `status.py` asks the printer questions, and reads its answers.
"""
