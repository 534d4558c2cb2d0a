"""The requirements that had to be relaxed, told as conflicts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from batchwright.explain.case import Case
from batchwright.explain.causes import STRONG, Evidence
from batchwright.explain.demands import shortage
from batchwright.explain.least_changes import LeastChange
from batchwright.explain.messages import conflict, in_patch_order
from batchwright.explain.requirements import Requirement
from batchwright.explain.restrictions import Restriction
from batchwright.plant.model import Mode
from batchwright.problem.wording import listed, number, sentence
from batchwright.result.parts import Conflict, Reason, Remedy


@dataclass
class RelaxedRequirement:
    """A requirement that had to give way, with its least change and what it clashes with."""

    requirement: Requirement
    least: LeastChange
    # The rest of an IIS that it is in, each with the change that would do in place of `least`.
    iis: dict[Requirement, Remedy | None] = field(default_factory=dict)
    alternatives: list[Remedy] = field(default_factory=list)
    held_by: list[Restriction] = field(default_factory=list)  # those that an alternative eases


def as_conflicts(
    case: Case, changed: Sequence[RelaxedRequirement], obvious: Sequence[Conflict]
) -> tuple[Conflict, ...]:
    known, found = {entry.path: entry for entry in obvious}, {}
    for relaxed in changed:
        wanted = relaxed.requirement
        same = known.get(wanted.path)
        code = same.code if same else f"{wanted.kind}_cannot_hold"
        facts = _facts(case, relaxed, alone=len(changed) == 1)
        if same and same.change and wanted.pin:
            facts = same.message.removesuffix(f" {sentence(same.change.message)}")
        found[wanted] = conflict(
            wanted.path, code, facts, relaxed.least.remedy, *relaxed.alternatives
        )
    for relaxed in changed:
        for member, way in relaxed.iis.items():
            facts = sentence(f"{member.words}, which cannot hold while {relaxed.requirement.words}")
            ways = [way] if way else []
            found.setdefault(member, conflict(member.path, "clashes", facts, None, *ways))
    return in_patch_order(found.values())


def cause_of(case: Case, relaxed: RelaxedRequirement) -> Reason | None:
    """Why an order or a final stock falls short, if the schedule behind its change shows it."""
    kind, name, *_ = relaxed.requirement
    if kind == "order":
        order = case.plant.orders[name]
        material, point, amount = order.material, order.latest, order.amount
        if case.now and point < case.now:
            return Reason(f"this plan begins only at {case.time(case.now)}", "time", None, True)
    elif kind == "final_min":
        material, point, amount = name, case.plant.periods, case.plant.materials[name].final_min
    else:
        return None
    evidence = Evidence(case, relaxed.least.witness.verdict)
    if evidence.proof(material, point, amount):
        return shortage(case, material, point)[1]
    return next((s.reason() for s in evidence.causes(material, point) if s.weight >= STRONG), None)


def _facts(case: Case, relaxed: RelaxedRequirement, *, alone: bool) -> str:
    wanted, cause = relaxed.requirement, cause_of(case, relaxed)
    words = f"{wanted.words}, but {relaxed.least.finding}"
    if relaxed.iis:
        words += f" while {listed(member.words for member in relaxed.iis)}"
    if not alone and wanted.kind == "order" and not (cause and cause.proven):
        words += ", given the other changes"
    facts, causes = sentence(words), {}
    if cause and cause.proven:
        causes[cause.kind, cause.name] = cause.message
    for rule in relaxed.held_by:
        if (rule.kind, rule.name) != (wanted.kind, wanted.name):
            causes.setdefault((rule.kind, rule.name), rule.words)
    for index, clause in enumerate(causes.values()):
        facts += f" {'Another' if index else 'One cause'} is that {clause}."
    if cause and not causes:
        facts += f" {cause.message}"
    return facts + (_overflow(case, relaxed) if wanted.kind == "capacity" else "")


def _overflow(case: Case, relaxed: RelaxedRequirement) -> str:
    """What arrives, whatever the schedule, when the stock first passes its capacity."""
    name, verdict = relaxed.requirement.name, relaxed.least.witness.verdict
    material = case.plant.materials[name]
    over = verdict.stock[name] - verdict.in_tanks.get(name, 0) - material.capacity
    point = int((over > case.tolerance(name, material.capacity)).argmax())
    pinned = {(pin.unit, pin.copy, pin.start) for pin in case.plant.pins}
    for work in verdict.works:
        if isinstance(work.recipe, Mode) and (work.unit, work.copy, work.start) in pinned:
            for flowing, at, amount in work.flows():
                if (flowing, at) == (name, point) and amount > 0:
                    source = f"{work.recipe.task} on {work.unit}"
                    return f" The pinned {source} puts out {number(amount)} at {case.time(at)}."
    if amount := material.receipts.get(point, 0):
        return f" A receipt of {number(amount)} arrives at {case.time(point)}."
    return ""
