"""The register: a log of what happened to each number, at every station, and all that is derived from it.

Read `event` first, then `entry`, which says what a number's events add up to. `numbers` and `labels` have the rules
for adding events. The register knows nothing of the queue: `whereabouts` is all that it asks of one.
"""
