"""The web tour: its folder, its data, its pictures and its dollhouse.

`bundle/` is the viewer, which tools/build_viewer.py makes from the repository's `viewer/`.

May import: `core`, `core.geometry`, `core.planning`, `core.route`, `core.visibility`,
`formats`, `formats.sheet`.
"""
