"""What the add-on keeps: its properties, the saved plan, and its marks on what it owns.

May import: `core`, `formats`, `blender`.
"""
