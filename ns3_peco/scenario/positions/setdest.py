"""ns-2 scenes, as `setdest` writes them. This reads the starting positions."""

import re

from ns3_peco.scenario.positions.records import Reading, Value

UNUSED_MOVES = 'movements are not used, unless mobility is "ns2"'
_PLACE = re.compile(
    r"\$node_?\(\s*(\d{1,9})\s*\)\s+set\s+([XYZ])_\s+(\S+?)\s*(?:;.*)?", re.IGNORECASE
)
_NODE = re.compile(r"\$node_?\(\s*(\d{1,9})\s*\)", re.IGNORECASE)


def read_setdest(text: str, reading: Reading) -> None:
    nodes: dict[int, tuple[int, dict[str, Value]]] = {}
    moves = 0
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        mentioned = _NODE.search(line)
        if not mentioned or line.startswith("#"):
            continue
        node = int(mentioned[1])
        record = nodes.setdefault(node, (number, {"label": str(node)}))[1]
        if place := _PLACE.fullmatch(line):
            key, value = f"{place[2].lower()}_m", place[3]
            if key != "z_m" and record.setdefault(key, value) != value:
                raise reading.error(f"line {number}", f"node {node} is given a second {place[2]}_")
        elif line.lower().startswith("$ns"):
            moves += 1
        elif re.search(r"\b[XY]_", line, re.IGNORECASE):
            raise reading.error(f"line {number}", "expected $node_(N) set X_ VALUE")
    for _, (number, record) in sorted(nodes.items()):
        reading.add(f"the node first named on line {number}", record)
    if moves:
        reading.note(f"{moves} {UNUSED_MOVES}")
