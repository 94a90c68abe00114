"""Bytes to values and tables, and back: text, numbers, YAML, CSV and workbooks. Knows no scenario."""
