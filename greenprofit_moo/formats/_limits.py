"""How large input may be. Each limit lies well above real use; docs/files.md lists them."""

FILE_BYTES = 50_000_000
"""A scenario's or a study's file, as it lies on disk."""
PLAN_FILE_BYTES = 500_000_000
UNPACKED_BYTES = 200_000_000
ROWS = 100_000
"""Entries in one list or table: items, operations, parts."""
LINK_ROWS = 500_000
"""Rows in the table of flows, which has several for each operation."""
LINES = 1_048_577
"""Blank ones too: all that a spreadsheet can hold, and a line that names the delimiter."""
CELLS = 5_000_000
PLAN_CELLS = 100_000_000
YAML_VALUES = 4_000_000
"""Counted with every alias spelled out."""
YAML_DEPTH = 30
EXTENDS_DEPTH = 20
NAME_LENGTH = 250
TEXT_LENGTH = 20_000
LARGEST_NUMBER = 1e15
LARGEST_UTILITY = 200
"""Of an offer in a logit segment; beyond it, exp() leaves the range in which the solvers are exact."""
OFFERS_IN_A_MARKET = 8
MARKETS = 5_000
PRICES_IN_A_LIST = 1_000_000
SUGGESTIONS = 20
"""So many unknown names of one kind get a "Did you mean". Searching thousands of names for each is slow."""
PERIODS = 1_000
PERIODS_TIMES_SIZE = 3_000_000
"""The size is the number of offers, grades, segments, competitors, items, operations and resources."""
