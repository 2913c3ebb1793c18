"""Choosing the fewest candidates: a set cover whose rows and columns appear as needed.

At this level: the problem, the strategy, the time limit and the LP and IP back ends.

May import: `core`, `core.geometry`, `core.visibility`, `core.solver.*`.
"""
