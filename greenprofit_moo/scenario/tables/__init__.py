"""A scenario as the sheets of a workbook or a folder of CSV."""
