"""`python -m markings` is the command."""

from markings.cli import main

main()
