"""One tree, shared among Dask workers. Dask is imported only when a cluster starts."""
