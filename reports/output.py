"""Writing files: early notice of a place that cannot be written, and atomic replacement."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..exact.errors import InputError


def _scratch(path: Path) -> Path:
    return path.with_name(f".{secrets.token_hex(6)}{path.suffix}")


def _is_stream(path: Path) -> bool:
    """A device or a pipe is written in place: replacing it would destroy it."""
    return path.exists() and not path.is_file() and not path.is_dir()


def _refusal(path: Path, error: OSError) -> InputError:
    cause = "a file stands where a folder is needed" if isinstance(error, FileExistsError) else error.strerror
    return InputError(f"cannot write {path}: {cause}; choose another place")


def require_writable(path: Path) -> None:
    """Refuse now, before the work starts, a file that could not be written. Makes its folder."""
    try:
        if path.is_dir():
            raise InputError(f"cannot write {path}: it is a folder; name a file")
        if not _is_stream(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            probe = _scratch(path)
            probe.touch(exist_ok=False)
            probe.unlink()
    except OSError as error:
        raise _refusal(path, error) from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file with the same suffix, which replaces `path` only if the block ends without an error."""
    require_writable(path)
    if _is_stream(path):
        yield path
        return
    target = path.resolve()
    scratch = _scratch(target)
    try:
        yield scratch
        if target.exists():
            scratch.chmod(target.stat().st_mode)
        with scratch.open("rb") as written:
            os.fsync(written.fileno())
        os.replace(scratch, target)
    except OSError as error:
        raise _refusal(path, error) from None
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Replace `path` atomically by `text`, in UTF-8."""
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")
