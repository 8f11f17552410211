"""Writing files whole or not at all."""

import os
import uuid
from itertools import count
from pathlib import Path

from citrus_excel.problems import InputError, OutputError


def write_whole(path: Path, content: bytes) -> None:
    """Replace `path` in one step, so that a failure leaves the old file as it was."""
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        try:
            with draft.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise OutputError(f'"{path}" could not be written: {error.strerror or error}.') from error


def unused_name(path: Path) -> Path:
    """`path` if nothing has that name, else the first free one of "name (2)", "name (3)" and so on."""
    names = (path.with_stem(f"{path.stem} ({number})") if number > 1 else path for number in count(1))
    return next(name for name in names if not name.exists())


def refuse_to_overwrite(target: Path, *inputs: Path | None) -> None:
    for source in inputs:
        if source is not None and source.exists() and target.exists() and target.samefile(source):
            raise InputError(f'"{target}" is an input, which is never overwritten. Choose another name.')
