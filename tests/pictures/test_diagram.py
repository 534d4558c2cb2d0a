import json
from itertools import combinations
from xml.etree import ElementTree

import pytest

from batchwright.examples import example_document
from batchwright.pictures.diagram import diagram_svg
from batchwright.problem.reading import read_problem
from tests.formats.helpers import refusal
from tests.support import answers, instance

FRAMEWORKS = ("stn", "rtn", "uopss")


class Drawing:
    def __init__(self, document, framework):
        self.svg = ElementTree.fromstring(diagram_svg(read_problem(document), framework))
        self.nodes = {title(node): node for node in self.svg.iterfind(".//*[@class='node']")}
        self.labels = {key: words(node) for key, node in self.nodes.items()}
        self.arrows = {
            (*(self.labels[end] for end in title(edge).split("->")), words(edge)): edge
            for edge in self.svg.iterfind(".//*[@class='edge']")
        }


def title(element):
    return element.findtext("{*}title")


def words(element):
    return " ".join(" ".join(text.text for text in element.iterfind("{*}text")).split())


def test_the_stn_has_states_tasks_and_fractions():
    drawing = Drawing(example_document("kondili"), "stn")
    assert (len(drawing.nodes), len(drawing.arrows)) == (9 + 5, 15)
    assert ("Separation 2 h", "IntAB", "10 %") in drawing.arrows


@pytest.mark.parametrize("framework", FRAMEWORKS)
def test_an_output_that_leaves_at_the_start_says_so(framework):
    document = example_document("example1")
    document["tasks"][0]["outputs"][0]["at"] = 0
    labels = [label for _, _, label in Drawing(document, framework).arrows]
    assert [label for label in labels if " at " in label] == ["100 % at 0 h"]


def test_the_rtn_has_double_arrows_virtual_units_and_auxiliary_tasks():
    arrows = Drawing(example_document("kondili"), "rtn").arrows
    assert len(arrows["Still", "Separation on Still", ""].findall("{*}polygon")) == 2
    assert ("Reactor1 for Reaction2", "Reaction3 1 of 3", "") in arrows
    assert ("cleaning 1 h", "Reactor1 for Reaction3", "") in arrows


def test_the_flowsheet_has_operations_ports_and_tanks():
    labels = list(Drawing(example_document("resins"), "uopss").labels.values())
    assert "Filler Fill clear 2 h, 500–4,000" in labels
    assert "Day tank Clear bulk or Amber bulk up to 2,500" in labels
    assert "Clear bulk zero wait" in labels
    assert labels.count("×") == 4 + 6  # an outlet for each task and each tank


@pytest.mark.parametrize("framework", FRAMEWORKS)
def test_kondili_flows_from_left_to_right_with_no_label_on_another(framework):
    drawing = Drawing(example_document("kondili"), framework)
    texts = [text for text in drawing.svg.iterfind(".//{*}text") if text.text.strip()]
    spots = [(float(text.get("x")), float(text.get("y")), text.text) for text in texts]
    across = {name: x for x, _, name in spots}
    assert (
        across["FeedA"] < across["HotA"] < across["IntAB"] < across["ImpureE"] < across["Product2"]
    )
    for (x, y, one), (u, v, other) in combinations(spots, 2):
        assert abs(y - v) > 8 or abs(x - u) > 2.4 * (len(one) + len(other)), (one, other)


@pytest.mark.parametrize("framework", FRAMEWORKS)
def test_a_name_stays_text(framework):
    name = '<a>"&lt;\\N'
    text = json.dumps(example_document("example1")).replace('"RawA"', json.dumps(name))
    assert name in Drawing(json.loads(text), framework).labels.values()


@pytest.mark.parametrize("framework", FRAMEWORKS)
def test_every_material_of_every_small_instance_is_drawn(framework):
    for name in list(answers("small"))[::3]:
        shown = " ".join(Drawing(instance(name), framework).labels.values())
        assert all(material["name"] in shown for material in instance(name)["materials"]), name


def test_a_plant_too_large_to_read_is_refused():
    document = example_document("example1")
    document["tasks"] += [{**document["tasks"][0], "name": f"T{n}"} for n in range(800)]
    del document["changeovers"]
    assert refusal(diagram_svg, read_problem(document), "stn").code == "too_large"
