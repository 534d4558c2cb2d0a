"""Ports, and the lines between them: equations 25, 26, 28 and 29."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from batchwright.formulations.model import Activity, Model, timed_flows
from batchwright.formulations.rules.stock import stocked
from batchwright.solvers.program import Column, Terms, minus, ones

INLET, OUTLET = -1, 1  # as a material's stock sees an operation's ports


@dataclass
class Port:
    """One port at one point."""

    flow: Column  # xi or xo
    material: str
    unit: str | None  # None for a port of storage
    lines: list[Column] = field(default_factory=list)  # x


class Flowsheet:
    def __init__(self, model: Model) -> None:
        self._program, self._amount_of = model.program, model.amount_of
        # A feed that is bought as it is drawn comes from outside the flowsheet.
        self._piped = {material.name for material in stocked(model)}
        self._ports: list[Port] = []
        self._of_operations: defaultdict[tuple[str, int, int], list[Port]] = defaultdict(list)

    def add_ports(self, unit: str, starts: Iterable[Activity]) -> None:
        """Equations 25 and 26 for one operation: a port for each material in and out."""
        flows: defaultdict[tuple[str, int, int], Terms] = defaultdict(list)
        for start in starts:
            for flow, point, side in timed_flows(start.recipe, start.start, start.end):
                if flow.material in self._piped:
                    flows[flow.material, point, side] += start.quantity(flow.amount, flow.fraction)
        for where, terms in flows.items():
            port = self.new_port(where[0], unit)
            self._program.equal([(port.flow, 1), *minus(terms)], 0)
            self._of_operations[where].append(port)

    def new_port(self, material: str, unit: str | None = None) -> Port:
        self._ports.append(port := Port(self._amount_of(material), material, unit))
        return port

    def operation_ports(self, material: str, point: int, side: int) -> list[Port]:
        return self._of_operations.get((material, point, side), [])

    def connect(self, one: Port, other: Port) -> Column:
        """A line from an outlet to an inlet, given in either order."""
        line = self._amount_of(one.material)
        one.lines.append(line)
        other.lines.append(line)
        return line

    def balance_ports(self) -> None:
        """Equations 28 and 29: what passes a port is what its lines carry."""
        for port in self._ports:
            self._program.equal([(port.flow, 1), *minus(ones(port.lines))], 0)
