"""Internal: where jobs are done. In this process, in local processes, or on a Dask cluster."""
