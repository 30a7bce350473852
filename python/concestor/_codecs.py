"""Python's files and codecs, as sources of UTF-8."""

import codecs
import gzip
import zlib
from typing import Any


def read_block(file: Any, size: int) -> bytes:
    """The next bytes of a binary file, or the UTF-8 of the next characters of a text file."""
    name = getattr(file, "name", "") or "the open file"
    try:
        block = file.read(size)
        return block.encode() if isinstance(block, str) else bytes(block)
    except UnicodeError as error:
        raise ValueError(f"{name}: {error}; open it with the right encoding=") from error
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise ValueError(f"{name}: the data is truncated or damaged ({error})") from error


class Decoder:
    """Turns text in a named encoding into UTF-8, a block at a time."""

    def __init__(self, encoding: str) -> None:
        "a".encode(encoding)  # A LookupError unless it is a text encoding.
        self._encoding = encoding
        self._decoder = codecs.getincrementaldecoder(encoding)()

    def feed(self, block: bytes) -> tuple[bytes, str | None]:
        """The UTF-8 up to any fault, and what the fault is. An empty block is the end."""
        try:
            return self._decoder.decode(block, final=not block).encode(), None
        except UnicodeError as error:
            before = ""
            if isinstance(error, UnicodeDecodeError):
                before = error.object[: error.start].decode(self._encoding, "ignore")
            reason = getattr(error, "reason", error)
            return before.encode(), f"this is not text in encoding={self._encoding!r} ({reason})"
