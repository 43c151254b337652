"""Printers that are installed on this computer (system://NAME), through CUPS or Windows' spooler."""
