"""Remanufacturing plans: profit against environmental saving."""
