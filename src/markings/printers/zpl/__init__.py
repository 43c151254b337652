"""Zebra's ZPL: the driver, and the questions that it asks a printer."""
