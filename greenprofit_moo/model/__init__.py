"""Internal: the mathematics that both methods share, and the audit that judges them."""
