"""Pictures made elsewhere, on site or by a render farm: reading them and finding their stops.

May import: `core`, `core.route`, `formats`, `formats.cameras`, `formats.webtour`.
"""
