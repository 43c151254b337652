"""IPP, the Internet Printing Protocol, for office printers and CUPS.

- `driver.py` sends each page as a job, and works out what became of it.
- `client.py` makes requests, and finds a job again.
- `attributes.py` reads what a printer's attributes say of its faults, paper and formats.
- `message.py` encodes requests and decodes replies.
- `raster.py` draws a whole sheet, for a printer that takes no PDF.
"""
