"""A quick LP of one block, with the plans and bounds that come of it."""
