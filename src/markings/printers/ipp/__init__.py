"""IPP, for office printers and CUPS: the driver, its client, the binary messages, and rasters of whole sheets."""
