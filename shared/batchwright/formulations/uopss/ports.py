"""Ports, and the lines between them: equations 25, 26, 28 and 29."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

from batchwright.formulations.activities import BatchStart, label_of, timed_flows
from batchwright.formulations.model import Model
from batchwright.formulations.scope import UnitCopy
from batchwright.solvers.algebra import Sum, Variable
from batchwright.solvers.program import Name

INLET, OUTLET = -1, 1  # as a material's stock sees an operation's ports
_SYMBOLS = {INLET: "xi", OUTLET: "xo"}


@dataclass(slots=True, eq=False)
class Port:
    """An inlet or an outlet for one material, at one point."""

    owner: Name  # the operation or the store
    side: int
    material: str
    t: int
    flow: Variable  # xi or xo
    unit: str | None  # None for a port of storage
    lines: Sum = field(default_factory=Sum)  # x


class Flowsheet:
    """The ports of every operation and store."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._ports: list[Port] = []
        self._of_operations: defaultdict[tuple[str, int, int], list[Port]] = defaultdict(list)

    def add_operation_ports(self) -> None:
        """Equations 25 and 26: xi[p,t] = rho * b[i,j,t] + mu * su[i,j,t].

        xo[p,t] is the same of the batch that started at t - PT.
        A feed that is bought as it is drawn comes from outside the flowsheet, and has no port.
        """
        model = self._model
        flows: defaultdict[tuple[UnitCopy, str, int, str, int], Sum] = defaultdict(Sum)
        piped = {material.name for material in model.stocked}
        for start in model.activities:
            j = start.mode.task if isinstance(start, BatchStart) else label_of(start.cleaning)
            for flow, t, side in timed_flows(start.timing):
                if flow.material in piped:
                    moved = start.quantity(flow.amount, flow.fraction)
                    flows[start.copy, j, side, flow.material, t] += moved
        for (copy, j, side, material, t), flowing in flows.items():
            port = self.new_port((copy, j), side, material, t, copy.unit.name)
            name = (f"{_SYMBOLS[side]}_recipe", copy, j, material, t)
            model.add(port.flow == flowing, name=name)
            self._of_operations[material, t, side].append(port)

    def balance_ports(self) -> None:
        """Equations 28 and 29: xi[p,t] = Σ[p'] x[p',p,t], and xo[p,t] = Σ[p'] x[p,p',t]."""
        for port in self._ports:
            name = (f"{_SYMBOLS[port.side]}_lines", port.owner, port.material, port.t)
            self._model.add(port.flow == port.lines, name=name)

    def new_port(self, owner: Name, side: int, material: str, t: int, unit: str | None) -> Port:
        flow = self._model.amount_of(material, name=(_SYMBOLS[side], owner, material, t))
        self._ports.append(port := Port(owner, side, material, t, flow, unit))
        return port

    def operation_ports(self, material: str, t: int, side: int) -> list[Port]:
        return self._of_operations.get((material, t, side), [])

    def connect(self, one: Port, other: Port) -> Variable:
        """A line x from an outlet to an inlet, given in either order."""
        outlet, inlet = (one, other) if one.side == OUTLET else (other, one)
        name = ("x", outlet.owner, inlet.owner, one.material, one.t)
        line = self._model.amount_of(one.material, name=name)
        one.lines += line
        other.lines += line
        return line
