"""Users' files as text, whatever program saved them."""

import codecs
import sys
from pathlib import Path

from .errors import InputError
from .limits import MAX_FILE_BYTES
from .progress import Notice, unheard

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _encoding(data: bytes) -> str:
    """By the byte-order mark, or by the zero bytes that UTF-16 has beside each digit."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if 4 * max(even, odd) > len(data[:400]):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _read_bytes(path: Path) -> bytes:
    data = bytearray()
    with open(sys.stdin.fileno() if str(path) == "-" else path, "rb", closefd=str(path) != "-") as stream:
        while block := stream.read(1 << 20):
            data += block
            if len(data) > MAX_FILE_BYTES:
                raise InputError(f"{path} is too large: a file may have at most {MAX_FILE_BYTES:,} bytes")
            if b"\0" * 8 in block:
                break
    return bytes(data)


def read_text(path: Path, notice: Notice = unheard) -> str:
    """The text of a file, or of standard input for "-", with Unix line ends.

    What is not Unicode is read as Windows-1252. Words and numbers are ASCII, so another code page changes only
    comments and names.
    """
    try:
        data = _read_bytes(path)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
        notice(f"{path} is not Unicode, and is read as Windows-1252: if a name looks wrong, save it as UTF-8")
    if "\0" in text:
        raise InputError(f"{path} is not a text file: save it as plain text or as CSV")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
