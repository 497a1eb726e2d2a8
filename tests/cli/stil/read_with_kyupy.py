"""Writes, as JSON, the value that kyupy finds for each port and flip-flop in each pattern of a STIL file.

Usage: read_with_kyupy.py PATTERNS.stil RESULT.json
"""

import json
import sys

from kyupy import logic, stil
from kyupy.circuit import Circuit, Node

patterns = stil.load(sys.argv[1])

# kyupy deals the data out to the ports and flip-flops of a circuit, and needs none of its logic.
circuit = Circuit()
for name in patterns.signal_groups["_pi"] + patterns.signal_groups["_po"]:
    circuit.io_nodes.append(Node(circuit, name, "port"))
for _, *cells, _ in patterns.scan_chains.values():
    for name in cells:
        if name != "!":
            Node(circuit, name, "DFF")


def by_name(rows):
    spelling = {logic.ZERO: "0", logic.ONE: "1"}
    return {node.name: "".join(spelling.get(value, "X") for value in row) for node, row in zip(circuit.s_nodes, rows)}


found = {"tests": by_name(patterns.tests(circuit)), "responses": by_name(patterns.responses(circuit))}
with open(sys.argv[2], "w") as out:
    json.dump(found, out)
