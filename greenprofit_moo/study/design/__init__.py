"""From a study's config file to its runs."""
