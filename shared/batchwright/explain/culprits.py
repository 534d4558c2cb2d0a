"""The requirements that must give way, told as conflicts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from batchwright.checker.audit import slack
from batchwright.explain.case import Case, conflict, in_patch_order
from batchwright.explain.demands import shortage
from batchwright.explain.remedies import Mend
from batchwright.explain.requirements import Requirement
from batchwright.explain.suspects import STRONG, Evidence
from batchwright.plant.model import Mode
from batchwright.problem.wording import listed, number, sentence
from batchwright.result.parts import Conflict, Reason, Remedy


@dataclass
class Culprit:
    requirement: Requirement
    mend: Mend
    rivals: dict[Requirement, Remedy | None] = field(default_factory=dict)
    alternatives: list[Remedy] = field(default_factory=list)


def tell(
    case: Case, culprits: Sequence[Culprit], obvious: Sequence[Conflict]
) -> tuple[Conflict, ...]:
    known, found = {entry.path: entry for entry in obvious}, {}
    for culprit in culprits:
        wanted = culprit.requirement
        same = known.get(wanted.path)
        code = same.code if same else f"{wanted.kind}_cannot_hold"
        facts = _facts(case, culprit, alone=len(culprits) == 1)
        if same and same.change and wanted.pin:
            facts = same.message.removesuffix(f" {sentence(same.change.message)}")
        found[wanted] = conflict(
            wanted.path, code, facts, culprit.mend.remedy, *culprit.alternatives
        )
    for culprit in culprits:
        for rival, way in culprit.rivals.items():
            facts = sentence(f"{rival.words}, which cannot hold while {culprit.requirement.words}")
            ways = [way] if way else []
            found.setdefault(rival, conflict(rival.path, "clashes", facts, None, *ways))
    return in_patch_order(found.values())


def cause_of(case: Case, culprit: Culprit) -> Reason | None:
    """For an order or a final stock, where the schedule behind its change shows one."""
    kind, name, *_ = culprit.requirement
    if kind == "order":
        order = case.plant.orders[name]
        material, point, amount = order.material, order.latest, order.amount
        if case.now and point < case.now:
            return Reason(f"this plan begins only at {case.time(case.now)}", "time", None, True)
    elif kind == "final_min":
        material, point, amount = name, case.plant.periods, case.plant.materials[name].final_min
    else:
        return None
    evidence = Evidence(case, culprit.mend.witness.verdict)
    if evidence.proof(material, point, amount):
        return shortage(case, material, point)[1]
    return next(
        (s.reason() for s in evidence.suspects(material, point) if s.weight >= STRONG), None
    )


def _facts(case: Case, culprit: Culprit, *, alone: bool) -> str:
    wanted, cause = culprit.requirement, cause_of(case, culprit)
    words = f"{wanted.words}, but {culprit.mend.finding}"
    if culprit.rivals:
        words += f" while {listed(rival.words for rival in culprit.rivals)}"
    if not alone and wanted.kind == "order" and not (cause and cause.proven):
        words += ", given the other changes"
    facts = sentence(words)
    if cause:
        return f"{facts} " + (
            f"One cause is that {cause.message}." if cause.proven else cause.message
        )
    return facts + (_overflow(case, culprit) if wanted.kind == "capacity" else "")


def _overflow(case: Case, culprit: Culprit) -> str:
    """What arrives, whatever the schedule, when the stock first passes its capacity."""
    name, verdict = culprit.requirement.name, culprit.mend.witness.verdict
    material = case.plant.materials[name]
    over = verdict.stock[name] - verdict.in_tanks.get(name, 0) - material.capacity
    point = int((over > slack(material.capacity)).argmax())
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
