"""Which columns the options name, and which one holds the values when none is named."""

from gaffke.cli.console import UsageError
from gaffke.cli.reading.request import Request, folded, listed, quoted
from gaffke.cli.reading.table import Table


def _named(table: Table, name: str) -> dict[int, str]:
    """The columns that some header row calls by this name, with the file's spelling of it."""
    for spelling in (str, folded):
        for header in (*table.headers, table.names):
            if found := {
                j: cell for j, cell in enumerate(header) if cell and spelling(cell) == spelling(name)
            }:
                return found
    return {}


def _find(table: Table, name: str, option: str) -> int:
    found, positions = _named(table, name), table.positions
    if len(found) > 1:
        places = " or ".join([str(positions.index(j) + 1) for j in found if j in positions][:8])
        raise UsageError(f"several columns are named {quoted(name)}; give {option} a position: {places}")
    placed = {str(place): j for place, j in enumerate(positions, start=1)}.get(name)
    if found:
        ((column, spelled),) = found.items()
        table.names[column] = spelled
        if placed not in (None, column):
            table.notes.append(
                f"{option} {name} was taken as the column named {name}, not the one in position {name}."
            )
        return column
    if placed is not None:
        return placed
    raise UsageError(
        f"{option} {quoted(name)} is none of its columns: {listed(list(map(table.title, positions)))}"
    )


def choose_columns(table: Table, request: Request) -> dict[str, int]:
    """The position of each column in use, by its option, with `--column` first."""
    chosen = {option: _find(table, name, option) for option, name in request.roles.items()}
    if repeated := [option for option, j in chosen.items() if list(chosen.values()).count(j) > 1]:
        raise UsageError(f"{' and '.join(repeated)} must name different columns")
    if "--column" in chosen:
        return chosen
    free = [j for j in table.positions if j not in chosen.values()]
    numeric = [j for j in free if table.numeric[j]]
    if len(numeric) > 1:
        names = listed(list(map(table.title, numeric)))
        raise UsageError(
            f"several columns hold numbers ({names}) or labels for them; choose one with --column"
        )
    if not numeric and len(free) != 1:
        raise UsageError("no column of numbers was found; name one with --column")
    return {"--column": (numeric or free)[0], **chosen}
