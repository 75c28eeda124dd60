"""`--cluster`: one solve on the workers of a Dask cluster. See docs/cluster.md.

*Home* is the process that the user started, and a *station* is its search on one Dask worker.
Home sends each station a letter, and gets a reply, several times a second. Each states how things
stand, so one that is lost costs only time.
"""
