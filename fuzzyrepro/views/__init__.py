"""Panels and a style for figures. They know of no particular paper."""
