"""Internal: the exact method: covers of the terms, the search and its bounds."""
