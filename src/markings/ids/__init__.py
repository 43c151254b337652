"""Team, worksite, PM/AM and date values: typed text in, the one printed form out. No I/O."""

from typing import Literal

Edition = Literal["2015", "2020", "2027"]
