"""The lower bound that holds for every legal position, not only for the candidates.

May import: `core`, `core.geometry`, `core.visibility`, `core.solver`, `core.solver.set_cover`.
"""
