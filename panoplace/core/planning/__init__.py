"""Whole jobs: plan cameras, check given ones, or follow them as they move.

May import: `core`, `core.geometry`, `core.visibility`, `core.route`, `core.rooms`,
`core.walkthrough`, `core.solver.*`.
"""
