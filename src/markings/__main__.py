from markings.cli import main

main()
