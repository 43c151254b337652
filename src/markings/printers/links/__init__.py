"""The transports behind `Wire`: TCP, device files, serial ports, USB, SNMP, HTTP and Windows' spooler."""
