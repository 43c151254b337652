"""Validate all input with strict models, and tell each front end how to offer their fields."""
