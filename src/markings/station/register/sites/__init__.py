"""A team's log of sites: what each site's marking says, and what its wall shows."""
