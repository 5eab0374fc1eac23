"""Where files are read: on the Dask cluster if one is set, else on this machine."""

from functools import partial

from flows.reading.cluster import read_on_cluster
from flows.reading.workers import Reader, read_files
from flows.settings import Settings


def chosen_reader(settings: Settings) -> Reader:
    extraction = settings.extraction
    if extraction.dask_scheduler:  # it connects only when there is something to read
        return partial(read_on_cluster, extraction.dask_scheduler, extraction.seconds_per_file)
    return partial(read_files, workers=extraction.workers, seconds=extraction.seconds_per_file)
