"""Plans that leave some wall unseen: maximum coverage within a budget, and partial cover.

May import: `core`, `core.geometry`, `core.visibility`, `core.solver`, `core.solver.set_cover`,
`core.solver.rules`.
"""
