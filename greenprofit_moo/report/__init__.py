"""Internal: figures and the HTML page."""
