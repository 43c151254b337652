"""Sources: named ways in for the lists of other tools, each of whose records is acted on once.

`settings` has what an admin set up. `records` reads a list, `actions` does what a record asks for, and `memory` knows
what has been done. `facts` compares two versions of a record. `intake` puts those together in one transaction. `folder`
brings the files of a watched folder.
"""
