"""A study's figures and its page."""
