"""Turn typed team IDs, worksite IDs, PM and AM numbers and dates into their one printed form. There is no I/O here.

"Manual B" is the INSARAG Guidelines 2015, Volume II, Manual B, and "Annex 13" is in INTERPOL's Disaster Victim
Identification Guide. A rule marked "ours" is in neither. Tidying and refusing what was typed are ours throughout.

A pattern that is kept as text, and not compiled, is left for `re` to compile on first use, to keep start-up quick.
"""

from typing import Literal

Edition = Literal["2015", "2020", "2027"]  # of the INSARAG Guidelines
