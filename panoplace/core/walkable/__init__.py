"""Where a person can stand in a 3D model, and the levels that follow. `survey` states the steps.

May import: `core`, `core.geometry`, `core.tracing`.
"""
