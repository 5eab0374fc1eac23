"""Writing a file so that a crash leaves the old one or the new one, never half."""

import os
from functools import partial
from pathlib import Path


def write_whole(path: Path, data: bytes, is_private: bool = False) -> None:
    """A private file can be read by its owner alone."""
    if not path.parent.is_dir():
        path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.draft")
    try:
        with open(draft, "wb", opener=partial(os.open, mode=0o600 if is_private else 0o666)) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except BaseException:
        draft.unlink(missing_ok=True)
        raise
