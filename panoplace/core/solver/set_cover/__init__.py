"""The search for a minimum set cover: heuristics, the relaxation and the integer programme.

May import: `core`, `core.geometry`, `core.visibility`, `core.solver`, `core.solver.rules`.
"""
