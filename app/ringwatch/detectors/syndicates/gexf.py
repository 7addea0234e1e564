"""A community as GEXF 1.2, the format that Gephi opens."""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ringwatch.detectors.syndicates.results import MEASURES, Map

_NODE = dict.fromkeys((*MEASURES, "adjusted_score", "model_score"), "double") | {
    **dict.fromkeys(("in_degree", "out_degree", "eccentricity", "pattern_hits"), "integer"),
    "confirmed": "boolean",
}
_EDGE = {"payments": "integer", "amount": "double"}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def gexf(community: Map) -> bytes:
    """Nodes are numbered, and labelled with their customer's id. An edge's weight is its number of payments."""
    root = Element("gexf", xmlns="http://www.gexf.net/1.2draft", version="1.2")
    graph = SubElement(root, "graph", mode="static", defaultedgetype="directed")
    for kind, declared in (("node", _NODE), ("edge", _EDGE)):
        attributes = SubElement(graph, "attributes", {"class": kind})
        for name, type_ in declared.items():
            SubElement(attributes, "attribute", id=name, title=name, type=type_)
    nodes, edges = SubElement(graph, "nodes"), SubElement(graph, "edges")
    numbers = {customer.id: str(number) for number, customer in enumerate(community.customers)}
    for customer in community.customers:
        label = _NOT_XML.sub(lambda found: found[0].encode("unicode_escape").decode(), customer.id)
        _add_values(SubElement(nodes, "node", id=numbers[customer.id], label=label), customer, _NODE)
    for number, link in enumerate(community.links):
        ends = {"source": numbers[link.sender], "target": numbers[link.receiver]}
        _add_values(SubElement(edges, "edge", ends, id=str(number), weight=str(link.payments)), link, _EDGE)
    indent(root)
    document: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return document


def _add_values(element: Element, item: object, declared: dict[str, str]) -> None:
    values = SubElement(element, "attvalues")
    for name in declared:
        if (value := getattr(item, name)) is not None:
            SubElement(values, "attvalue", {"for": name, "value": str(value).lower()})
