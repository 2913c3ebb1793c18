"""Scene to core and back: properties, operators, panels and the overlay."""
