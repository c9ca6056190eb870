"""Files of words: a list with one word a line, a table with a column "word", or this program's JSON lines."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from .errors import InputError, quoted, require_format
from .progress import Notice, unheard
from .textfiles import read_text
from .words import Word, no_orbit

FORMAT = 1
HEADING = f"# bolza words, format {FORMAT}"

_WORD_COLUMNS = ("word", "words", "code", "codes", "orbit", "orbits")
_QUOTES = "\"'\u201c\u201d\u2018\u2019"
_CELL = r'\s*=?"(?:[^"]|"")*"|\{[^{}]*\}|\([^()]*\)|\[[^\[\]]*\]'


class Row(NamedTuple):
    """A word with its line in the file, and the other cells of that line by their column's name in lower case."""

    line: int
    word: Word
    cells: dict[str, str]


@contextmanager
def at_line(path: Path, line: int) -> Iterator[None]:
    """Put the place in front of an error."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}, line {line}: {error}") from None


def _unquoted(cell: str) -> str:
    return cell.strip().removeprefix("=").strip(_QUOTES).strip()


def _split(line: str, separator: str) -> list[str]:
    """The cells of a line. Quotes and brackets keep a separator inside one cell; a comment ends the line."""
    between = r"\s+" if separator == " " else re.escape(separator)
    cells, start, line = [], 0, line.strip(" " + "\t" * (separator != "\t"))
    for match in re.finditer(f"(?P<between>{between})|(?P<comment>(?<!\\S)#)|{_CELL}", line):
        if match["comment"]:
            line = line[: match.start()]
            break
        if match["between"]:
            cells.append(line[start : match.start()])
            start = match.end()
    return [_unquoted(cell) for cell in (*cells, line[start:])]


def _header(line: str) -> tuple[str, list[str]] | None:
    for separator in "\t;,| ":
        names = [re.sub(r"[\s-]+", "_", name.lower()) for name in _split(line, separator)]
        if len(names) > 1 and any(name in _WORD_COLUMNS for name in names):
            repeated = [name for name in names if name and names.count(name) > 1]
            if repeated and separator != " ":
                raise InputError(f"two columns are named {quoted(repeated[0])}: rename one")
            return separator, names
    return None


def _lines(text: str, path: Path) -> Iterator[tuple[int, str]]:
    """The lines that hold something. A quoted cell may run over several."""
    lines = enumerate(text.split("\n"), start=1)
    for number, line in lines:
        if version := re.match(r'"?# bolza words"?[,;\t] ?format (\d+)', line):
            require_format(int(version[1][:9]), FORMAT, path)
        if line.lstrip(' \t"').startswith("#"):
            continue
        while line.partition(" #")[0].count('"') % 2:
            following = next(lines, None)
            if following is None:
                raise InputError(f"{path}, line {number}: a quotation mark is never closed")
            line += " " + following[1]
        if line.strip(" \t,;|\u00a0" + _QUOTES):
            yield number, line


def _listed_word(line: str) -> Word:
    if re.match(r'\s*\{\s*"', line):
        try:
            record = json.loads(line)
            return Word(str(record["word"])) ** int(record.get("repetitions", 1))
        except (ValueError, KeyError, TypeError, RecursionError) as error:
            cause = error if isinstance(error, InputError) else 'a line of JSON needs a "word", as `--json` writes it'
            raise InputError(str(cause)) from None
    text = _unquoted(line.partition("#")[0].strip(" \t,;|"))
    groups = re.split(r"[\s,;|\"]+", text, maxsplit=1000) if not text.isdigit() else [text]
    if len(groups) > 1 and groups[0].isdigit() and not re.search(r"[\^*l(]|[eE][-+]", text):
        if max(map(len, groups[:1000])) == 1:
            return Word(re.sub(r"[;|\"]", " ", text))
        raise InputError(
            f"{quoted(text)} may be one word, several words or several columns: write one word a line, put a "
            'spaced word in braces, or add a header row with a column "word"'
        )
    return Word(text)


def _is_title(line: str) -> bool:
    """Prose, as against a word with a mistake in it."""
    return not re.match(r"""[\s"'=]*(?:[0-9]{1,3}\b|[0-7]|[(\[{]|l_?\{?[0-9])""", line) and bool(
        re.search(r"[^\W\d]{2}", line)
    )


def _tabled(line: str, number: int, separator: str, names: list[str]) -> Row:
    cells = _split(line, separator)
    if any(cells[len(names) :]):
        raise InputError(
            f"{len(cells)} cells under {len(names)} names: put a word or a number that holds the separator in quotes"
        )
    named = dict(zip(names, cells, strict=False))
    column = next(name for name in _WORD_COLUMNS if name in names)
    return Row(number, Word(named.pop(column, "")), named)


def read_rows(path: Path, notice: Notice = unheard) -> list[Row]:
    """All words of a file. A line that is no word, comment, header or title is an error; a title gives a notice."""
    rows: list[Row] = []
    header, titles = None, []
    for number, line in _lines(read_text(path), path):
        with at_line(path, number):
            if not rows and _is_title(line) and (found := _header(line) or not header):
                header = None if found is True else found
                titles.append((number, line))
                continue
            if not rows and header and header[0] == " " and len(_split(line, " ")) != len(header[1]):
                header = None  # "Orbits to check" was a title.
            rows.append(_tabled(line, number, *header) if header else Row(number, _listed_word(line), {}))
            if len(rows[-1].word) < 10_000 and rows[-1].word.is_identity():
                raise no_orbit(rows[-1].word)
    for number, line in titles[:-1] if header else titles:
        if _unquoted(line).lower() not in _WORD_COLUMNS:
            notice(f"{path}, line {number}: {quoted(line.strip())} is taken as a title")
    if not rows:
        raise InputError(f"{path} holds no word: write one word a line, such as 366452")
    return rows
