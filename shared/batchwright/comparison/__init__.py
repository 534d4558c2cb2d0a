"""One problem solved in several ways, each under the same time limit and memory cap."""

from batchwright.comparison.document import write_comparison
from batchwright.comparison.runs import VariantRun, compare
from batchwright.comparison.start import WarmStart, read_start
from batchwright.comparison.variants import PAPER_FRAMEWORKS, Variant, variants

__all__ = [
    "PAPER_FRAMEWORKS",
    "Variant",
    "VariantRun",
    "WarmStart",
    "compare",
    "read_start",
    "variants",
    "write_comparison",
]
