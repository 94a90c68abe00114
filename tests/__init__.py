"""A regular package, so that the `tests` which pyblp installs cannot hide this one."""
