"""Units of measure, and how many of a material's own unit another one holds."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple


class Measure(NamedTuple):
    """A unit of measure: what it measures, and its size."""

    dimension: str  # a unit that is not a common one, such as a pallet, is a dimension of its own
    size: Fraction  # in kilograms, litres or pieces


# With the codes of SAP and UN/ECE. A ton and a gallon are absent, since each has several sizes.
_SPELLINGS = {
    "mass": {
        "1e-9": "μg ug mcg microgram",
        "1e-6": "mg mgm milligram milligramm",
        "0.001": "g gr grm gram gramm gramme",
        "1": "kg kgm kilo kilogram kilogramm kilogramme",
        "1000": "t to mt tne tonne tonnen metricton metrictonne tonelada tonnellata tonnellate",
        "0.028349523125": "oz onz ounce",
        "0.45359237": "lb lbr pound",
    },
    "volume": {
        "0.001": "ml mlt cm3 ccm millilitre milliliter",
        "0.01": "cl centilitre centiliter",
        "0.1": "dl decilitre deciliter",
        "1": "l lt ltr dm3 litre liter litro litri",
        "100": "hl hlt hectolitre hectoliter hektoliter",
        "1000": "m3 cbm mtq kl cubicmetre cubicmeter kubikmeter",
        "3.785411784": "usgal galus usgallon gll",
        "4.54609": "ukgal galuk impgal imperialgallon gli",
    },
    "count": {"1": "ea each pc pce piece st stk stck stück stueck unit einheit einheiten h87 c62"},
}
COMMON = {
    spelling: Measure(dimension, Fraction(size))
    for dimension, sizes in _SPELLINGS.items()
    for size, spellings in sizes.items()
    for spelling in spellings.split()
}


@lru_cache(maxsize=1024)
def measure(unit: str) -> Measure:
    """What a unit is, whatever its case, its punctuation and its plural ending."""
    word = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", unit).casefold()) or unit
    singular = re.sub(r"(?<=..)s$", "", re.sub(r"(?<=[xh])es$", "", word))
    return COMMON.get(word) or COMMON.get(singular) or Measure(f"{singular} unit", Fraction(1))


def is_common(unit: str) -> bool:
    return measure(unit).dimension in _SPELLINGS


def is_base(unit: str) -> bool:
    """Whether a unit is the kilogram, the litre or the piece."""
    return is_common(unit) and measure(unit).size == 1


def conversion(unit: str, uom: str | None, conversions: Mapping[str, float]) -> Fraction | None:
    """How many of `uom` one `unit` holds, or None if nothing says."""
    wanted = measure(unit)
    known = [(measure(uom), Fraction(1))] if uom else []
    known += [(measure(name), Fraction(repr(size))) for name, size in conversions.items()]
    for other, size in sorted(known, key=lambda pair: pair[0] != wanted):
        if other.dimension == wanted.dimension:
            return size * wanted.size / other.size
    return None
