"""A sheet that lists the junctions of zones, as a GIS exports it."""

from typing import NamedTuple

from riskloom.extend import Position, RiskloomError, _, plain_words, suggestion
from riskloom.formats.files import SourceFile
from riskloom.formats.tables import Grid, read_grids
from riskloom.formats.yaml_nodes import Text

_JUNCTION = ("junction", "junctions", "junction id", "node", "node id", "вузол", "вузли", "id")
_ZONE = ("zone", "zones", "pressure zone", "dma", "district", "зона", "район")


class _JunctionSheet(NamedTuple):
    grid: Grid
    rows: list[int]
    junction_column: int
    zone_column: int | None

    def read(self, row: int, column: int) -> str:
        return "".join(self.grid.rows[row][column : column + 1]).strip()

    def list_cells(self, rows: list[int], column: int) -> list[Text]:
        """Those that are filled, each with its position."""
        return [Text(text, self.grid.position(row, column)) for row in rows if (text := self.read(row, column))]


def _read_sheet(source: SourceFile, sheet: str | None) -> _JunctionSheet:
    """A sheet of one column lists one zone, and needs no header."""
    grids = read_grids(source, sheet, lambda text: plain_words(text) in (*_JUNCTION, *_ZONE))
    grid = next((each for each in grids if each.rows and not each.hidden), grids[0])
    rows = [(number, row) for number, row in enumerate(grid.rows) if any(cell.strip() for cell in row)]
    for skipped, (_number, row) in enumerate(rows[:10], 1):
        headers = [plain_words(cell) for cell in row]
        if (column := next((headers.index(each) for each in _JUNCTION if each in headers), None)) is not None:
            zone_column = next((headers.index(each) for each in _ZONE if each in headers), None)
            rows = rows[skipped:]
            break
    else:
        if any(cell.strip() for _number, row in rows for cell in row[1:]):
            raise RiskloomError(_("this sheet needs the headers junction and zone"), Position(source.name))
        column, zone_column = 0, None
    return _JunctionSheet(grid, [number for number, _row in rows], column, zone_column)


def read_zones(source: SourceFile, sheet: str | None) -> list[Text]:
    """The cells that name a zone."""
    found = _read_sheet(source, sheet)
    return [] if found.zone_column is None else found.list_cells(found.rows, found.zone_column)


def read_junctions(source: SourceFile, sheet: str | None, zone: tuple[str, str]) -> list[Text]:
    """Those of the zone with this name or label."""
    found, names = _read_sheet(source, sheet), {plain_words(each) for each in zone if each}
    zones = {} if found.zone_column is None else {row: found.read(row, found.zone_column) for row in found.rows}
    own = [row for row in found.rows if row not in zones or plain_words(zones[row]) in names]
    if not own:
        message = _("{file} lists no junction in the zone {name}", file=source, name=zone[0])
        raise RiskloomError(message + suggestion(zone[0], set(zones.values()) - {""}), source.position)
    return found.list_cells(own, found.junction_column)
