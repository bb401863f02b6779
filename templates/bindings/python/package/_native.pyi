from collections.abc import Callable
from typing import Any, final

__all__ = ["Table", "decode", "measurements"]

@final
class Table:
    """An Arrow table, which `pyarrow.table`, Polars and DuckDB read without a copy."""

    def __arrow_c_stream__(self, requested_schema: object | None = None) -> object: ...
    def __len__(self) -> int: ...

def decode(
    source: str | bytes | bytearray, options: list[str], on_warning: Callable[[str], object]
) -> tuple[list[tuple[str, Table]], bool, str]: ...
def measurements() -> list[dict[str, Any]]: ...
