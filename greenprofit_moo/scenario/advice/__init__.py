"""What `check` says of a valid scenario."""
