"""From a path to bytes, and from bytes to text."""

import codecs
import re
from collections.abc import Collection
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from energyopt.errors import InputError

MEGABYTE = 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or a password-protected Excel workbook. Save it as plain .xlsx or CSV",
    b"\x1f\x8b": "compressed. Unpack it first",
    b"PK\x03\x04": "a workbook or a zip archive, not text",
    b"%PDF": "a PDF, not text",
    b"{\\rtf": "rich text. Save it as plain text",
}
_CODE_PAGES = ("gbk", "shift_jis", "cp932", "big5", "cp949", "cp1251", "cp1250", "cp1253", "cp1254")
_PADDING = re.compile(r'(?<=[^\W\d])\0{1,64}(?=[,;\t"\r\n]|\Z)')
"""Exports with fields of a fixed width fill a text up with zero bytes."""


def read_bytes(path: Path, limit: int) -> bytes:
    """A file's content, of at most `limit` bytes."""
    try:
        with path.open("rb") as handle:
            content = b"" if (size := path.stat().st_size) > limit else handle.read(size or limit + 1)
    except FileNotFoundError:
        names = [other.name for other in path.parent.glob("*")] if path.parent.is_dir() else []
        close = get_close_matches(path.name, names, n=1, cutoff=0.8)
        raise InputError(
            f"{path}: there is no such file." + "".join(f" Did you mean {x}?" for x in close)
        ) from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', None) or error}.") from None
    if max(size, len(content)) > limit:
        raise InputError(f"{path}: the file is larger than the limit of {limit // MEGABYTE} MB.")
    return content


def decode(content: bytes, name: str, encoding: str | None = None) -> str:
    """Text with plain line ends. Without a mark it is UTF-8, and what is not valid there is Windows-1252."""
    for start, what in _OTHER_FORMATS.items():
        if content.startswith(start):
            raise InputError(f"{name}: this file is {what}.")
    known = encoding or _marked_encoding(content)
    try:
        text = content.decode(known) if known else content.decode("utf-8", "energyopt.windows")
    except UnicodeError as error:
        cause = getattr(error, "reason", error)
        raise InputError(f"{name}: the file is not valid {known}: {cause}.") from None
    if "\0" in text and "\0" in (text := _PADDING.sub("", text)):
        raise InputError(f"{name}: the file is not text, or is damaged: it holds zero bytes.")
    text = text.replace("\ufeff", "").rstrip("\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def check_encoding(content: bytes, headings: list[str], missing: Collection[str], name: str) -> None:
    """Refuse a file that was taken for Windows-1252, where its headings show that it is in another code page."""
    garbled = [heading for heading in headings if re.search(r"[^\x00-\x7f]{3}", heading)]
    foreign = [wanted for wanted in missing if not wanted.isascii()]
    head = content[:100_000].rpartition(b"\n")[0]
    if not (garbled or foreign) or _marked_encoding(content) or "\ufffd" not in head.decode(errors="replace"):
        return
    fitting = [page for page in _CODE_PAGES if any(each in head.decode(page, "replace") for each in foreign)]
    advice = f"to {fitting[0]}" if fitting else "to the file's own, such as gbk, shift_jis or cp1251"
    if fitting or garbled:
        raise InputError(
            f"{name}: its headings are in neither UTF-8 nor Windows-1252. Set the table's `encoding` {advice}."
        )


def _as_windows(error: Any) -> tuple[str, int]:
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("energyopt.windows", _as_windows)


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:200]
    for first, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[first::2].count(0) > len(head) / 4:
            return encoding
    return None
