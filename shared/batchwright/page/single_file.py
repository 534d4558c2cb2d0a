"""One result as an HTML file that needs no other file and no network."""

from __future__ import annotations

import base64
import hashlib
import json
from html import escape

from batchwright.page.bundle import bundled_script, bundled_style, read_asset
from batchwright.page.drawing import drawable
from batchwright.page.facts import view_facts
from batchwright.pictures.diagram import diagram_svg
from batchwright.plant.build import shown_plant
from batchwright.problem.errors import ProblemError
from batchwright.problem.model import JSON, Problem
from batchwright.result.wording import printable

PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>{style}</style>
</head>
<body>
<main></main>
<noscript>This schedule is drawn by a script. Open the file in a browser.</noscript>
<script type="application/json" id="plan">{plan}</script>
<script>{charts}</script>
<script type="module">{script}</script>
</body>
</html>
"""


def render_page(problem: Problem, result: JSON) -> str:
    style, script = bundled_style("view.css"), bundled_script("offline.js")
    licence = read_asset("vendor/uplot/LICENSE")
    charts = f"/* uPlot\n{licence}*/\n{read_asset('vendor/uplot/uPlot.iife.min.js')}"
    plant = shown_plant(problem)
    plan = {
        "plant": view_facts(problem, plant),
        "result": drawable(plant, problem.time, result),
        "diagrams": diagrams(problem),
    }
    return PAGE.format(
        policy=f"default-src 'none'; script-src {allowed(charts)} {allowed(script)}; "
        f"style-src {allowed(style)}; img-src blob:; base-uri 'none'; form-action 'none'; "
        "require-trusted-types-for 'script'",
        title=escape(printable(problem.name or "Schedule")),
        style=style,
        # With no "<" left in it, no name can end the element that holds it.
        plan=json.dumps(plan, separators=(",", ":")).replace("<", "\\u003c"),
        charts=charts,
        script=script,
    )


def diagrams(problem: Problem) -> JSON:
    drawn = {}
    for framework in ("stn", "rtn", "uopss"):
        try:
            drawn[framework] = {"svg": diagram_svg(problem, framework)}
        except ProblemError as error:
            drawn[framework] = {"refusal": error.errors[0].message}
    return drawn


def allowed(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"
