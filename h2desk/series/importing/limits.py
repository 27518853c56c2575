"""How large an imported file may be. Thirty years of quarter-hours are 1.05 million rows."""

from h2desk.errors import InputError

LARGEST_BYTES = 250_000_000
MOST_ROWS = 5_000_000
MOST_CELLS = 30_000_000

_REMEDY = "Keep only the years and columns you need."


def check_bytes(size: int, subject: str = "The file is") -> None:
    if size > LARGEST_BYTES:
        limit = LARGEST_BYTES // 1_000_000
        raise InputError(f"{subject} larger than the size limit of {limit} MB. {_REMEDY}")


def check_table(rows: int, cells: int = 0) -> None:
    if rows > MOST_ROWS or cells > MOST_CELLS:
        raise InputError(
            f"The data are larger than the size limit of {MOST_ROWS:,} rows or time steps "
            f"and {MOST_CELLS:,} cells. {_REMEDY}"
        )
