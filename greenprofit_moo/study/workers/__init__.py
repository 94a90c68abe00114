"""Where runs are done: local processes or a Dask cluster."""
