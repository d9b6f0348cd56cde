"""A sheet that lists the junctions of zones, as a GIS exports it."""

from riskloom.extend import Position, RiskloomError, _, plain_words, suggestion
from riskloom.formats.files import SourceFile
from riskloom.formats.tables import read_grids
from riskloom.formats.yaml_nodes import Text

_JUNCTION = ("junction", "junctions", "junction id", "node", "node id", "вузол", "вузли", "id")
_ZONE = ("zone", "zones", "pressure zone", "dma", "district", "зона", "район")


def read_junction_rows(source: SourceFile, sheet: str | None) -> list[tuple[Text, Text | None]]:
    """Each junction with its zone. A sheet of one column lists one zone, and needs no header."""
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

    def read(number: int, index: int) -> Text:
        return Text("".join(grid.rows[number][index : index + 1]).strip(), grid.position(number, index))

    return [(read(each, column), None if zone_column is None else read(each, zone_column)) for each, _row in rows]


def read_junctions(source: SourceFile, sheet: str | None, zone: tuple[str, str]) -> list[Text]:
    """Those of the zone with this name or label."""
    rows, names = read_junction_rows(source, sheet), {plain_words(each) for each in zone if each}
    own = [junction for junction, written in rows if written is None or plain_words(written) in names]
    if not own:
        message = _("{file} lists no junction in the zone {name}", file=source, name=zone[0])
        zones = {written for _junction, written in rows if written}
        raise RiskloomError(message + suggestion(zone[0], zones), source.position)
    return [each for each in own if each]
