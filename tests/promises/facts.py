"""The public surface as lines of the form `THING offers WHAT` and `THING demands WHAT`.

A program written against a release keeps working if all that was offered still is, and nothing
that existed then demands more now. No line ever leaves the record: a demand that was lifted stays,
and is joined by `THING waives WHAT`.
"""

import re


def offers(thing, *each):
    return {f"{thing} offers {what}" for what in each}


def demands(thing, *each):
    return {f"{thing} demands {what}" for what in each}


def parts(fact):
    return re.fullmatch(r"(.*?) (offers|demands|waives) (.*)", fact).groups()


def extended(recorded, present):
    lifted = [parts(fact) for fact in recorded - present if parts(fact)[1] == "demands"]
    return recorded | present | {f"{thing} waives {what}" for thing, _, what in lifted}


def broken(recorded, present):
    waived = {fact.replace(" waives ", " demands ") for fact in recorded if " waives " in fact}
    recorded = recorded - waived
    old = {parts(fact)[0] for fact in recorded}
    gone = [f"gone: {fact}" for fact in recorded - present if parts(fact)[1] == "offers"]
    added = [(fact, *parts(fact)) for fact in present - recorded]
    new = [f"new: {fact}" for fact, thing, verb, _ in added if verb == "demands" and thing in old]
    return sorted(gone + new)
