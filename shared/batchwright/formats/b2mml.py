"""A schedule as an ISA-95 OperationsSchedule, in B2MML version 0700.

The Business To Manufacturing Markup Language (B2MML) is used courtesy of MESA International.
"""

from __future__ import annotations

from decimal import Decimal
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from batchwright.formats.documents.source import JSON
from batchwright.formats.tables.dates import iso_duration
from batchwright.problem.clock import SECONDS
from batchwright.problem.model import Cleaning, Problem, Task
from batchwright.result.outcome import batches_in_runs, outcome
from batchwright.result.wording import printable

NAMESPACE = "http://www.mesa.org/xml/B2MML"


def operations_schedule(problem: Problem, result: JSON) -> bytes:
    writer = Writer(problem, result)
    root = Element("OperationsSchedule", xmlns=NAMESPACE)
    add(root, ID=" ".join(problem.name.split()) or "Schedule", Description=outcome(problem, result))
    add(
        root, StartTime=writer.clock(0), EndTime=writer.clock(problem.time.at(problem.time.periods))
    )
    add(root, OperationsType="Mixed" if result["cleanings"] else "Production")
    for batch in result["batches"]:
        writer.batch(root, batch["id"], batch)
    for number, cleaning in enumerate(result["cleanings"], 1):
        writer.cleaning(root, f"cleaning-{number}", cleaning)
    if not result["batches"]:
        # The schema demands a request, even of a schedule that has none.
        request = add(SubElement(root, "OperationsRequest"), ID="none", OperationsType="Other")
        add(request, RequestState="Cancelled")
        segment = add(SubElement(request, "SegmentRequirement"), ID="none", ProcessSegmentID="none")
        add(segment, OperationsDefinitionID="none", OperationsSegmentID="none")
    indent(root)
    document: bytes = tostring(root, encoding="UTF-8", xml_declaration=True)
    return document + b"\n"


class Writer:
    """Writes a result's batches and cleanings as B2MML elements."""

    def __init__(self, problem: Problem, result: JSON) -> None:
        self.time, self.uoms = problem.time, problem.uoms
        self.tasks = {task.name: task for task in problem.tasks}
        self.cleanings = {cleaning.name: cleaning for cleaning in problem.cleanings}
        self.runs = batches_in_runs(result)

    def clock(self, time: float) -> str | None:
        moment = self.time.instant(time)
        return moment.isoformat() if moment else None

    def batch(self, root: Element, key: str, batch: JSON) -> None:
        run = self.runs.get(id(batch))
        about = f"{batch['task']} on {batch['unit']}"
        parameters = {"BatchSize": batch["size"], "QualityRunFrom": run["from"] if run else None}
        parameters |= {"Yield": batch.get("yield")}
        parameters |= {f"Order {each['order']}": each["share"] for each in batch["orders"]}
        parameters |= {f"Label {key}": text for key, text in batch.get("labels", {}).items()}
        parameters |= resources(self.tasks[batch["task"]], batch["size"])
        segment = self.request(root, key, about, "Production", batch["task"], batch, parameters)
        materials(segment, key, self.tasks[batch["task"]], batch["size"], self.uoms)

    def cleaning(self, root: Element, key: str, row: JSON) -> None:
        name = row["cleaning"] or "Cleaning"
        about = f"{name} on {row['unit']} from {row['from']} to {row['to']}"
        parameters = {"FromTask": row["from"], "ToTask": row["to"]}
        if row["cleaning"]:
            parameters |= resources(self.cleanings[name], 0)
        segment = self.request(root, key, about, "Maintenance", name, row, parameters)
        if row["cleaning"]:
            materials(segment, key, self.cleanings[name], 0, self.uoms)

    def request(
        self, root: Element, key: str, about: str, kind: str, name: str, row: JSON, more: JSON
    ) -> Element:
        start, end = self.clock(row["start"]), self.clock(row["end"])
        length = iso_duration((row["end"] - row["start"]) * SECONDS[self.time.unit])
        request = add(SubElement(root, "OperationsRequest"), ID=key, Description=about)
        add(request, StartTime=start, EndTime=end, OperationsType=kind)
        segment = add(SubElement(request, "SegmentRequirement"), ID=f"{key}-segment")
        add(segment, EarliestStartTime=start, LatestEndTime=end, ProcessSegmentID=name)
        add(segment, Duration=length, OperationsDefinitionID=name, OperationsSegmentID=name)
        parameter(segment, "Start", row["start"], self.time.unit)
        parameter(segment, "End", row["end"], self.time.unit)
        for label, value in {"Copy": row["copy"], **more}.items():
            if value is not None:
                parameter(segment, label, value)
        add(SubElement(segment, "EquipmentRequirement"), ID=f"{key}-unit", EquipmentID=row["unit"])
        return segment


def resources(recipe: Task | Cleaning, size: float) -> JSON:
    """A recipe's resources as parameters, since B2MML has no word for both crew and utility."""
    taken: JSON = {}
    for use in recipe.uses:
        label = f"Resource {use.resource}"
        taken[label] = taken.get(label, 0) + use.amount + use.per_size * size
    return taken


def materials(
    segment: Element, key: str, recipe: Task | Cleaning, size: float, uoms: dict[str, str]
) -> None:
    for use_word, side in (("Consumed", recipe.inputs), ("Produced", recipe.outputs)):
        for number, flow in enumerate(side, 1):
            material = SubElement(segment, "MaterialRequirement")
            add(material, ID=f"{key}-{use_word.lower()}-{number}")
            add(material, MaterialDefinitionID=flow.material, MaterialUse=use_word)
            amount = decimal(flow.fraction * size + flow.amount)
            quantity = add(SubElement(material, "Quantity"), QuantityString=amount)
            add(quantity, DataType="decimal", UnitOfMeasure=uoms.get(flow.material))


def parameter(segment: Element, label: str, value: float | str, unit: str | None = None) -> None:
    holder = SubElement(add(SubElement(segment, "SegmentParameter"), ID=label), "Value")
    text, kind = (value, "string") if isinstance(value, str) else (decimal(value), "decimal")
    add(holder, ValueString=text, DataType=kind, UnitOfMeasure=unit)


def decimal(value: float) -> str:
    return f"{Decimal(f'{value:.12g}'):f}"


def add(parent: Element, **children: str | None) -> Element:
    for tag, text in children.items():
        if text is not None:
            SubElement(parent, tag).text = printable(text)
    return parent
