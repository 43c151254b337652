"""Changing what is set up: markings.toml, printers, tokens and practice."""
