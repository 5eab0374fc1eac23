"""Where files are read: on the Dask cluster if one is set, else on this machine."""

from functools import partial

from flows.reading.cluster import cluster_reader
from flows.reading.workers import Reader, read_files
from flows.settings import Settings


def chosen_reader(settings: Settings) -> Reader:
    extraction = settings.extraction
    local = partial(read_files, workers=extraction.workers, seconds=extraction.seconds_per_file)
    return cluster_reader(extraction) or local
