"""Choosing the fewest candidates: a set cover whose rows and columns appear as needed."""
