"""Matplotlib figures as inline SVG that needs no style sheet, script or outside resource."""

import io
import re
import warnings
from collections.abc import Callable
from typing import Any
from xml.etree import ElementTree

import matplotlib
from matplotlib.figure import Figure

_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "text.parse_math": False,  # A dollar sign in a name is a dollar sign.
    "font.size": 8.0,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "hatch.linewidth": 0.6,
    "legend.frameon": False,
}
_WIDTH_INCHES = 7.2


def draw(paint: Callable[[Any], None], height: float, title: str, salt: str) -> str:
    """`salt` keeps the ids of the figures on one page apart."""
    with matplotlib.rc_context(_STYLE | {"svg.hashsalt": salt}), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of glyphs that the reader's own fonts will supply.
        figure = Figure((_WIDTH_INCHES, height), layout="constrained")
        paint(figure.add_subplot())
        output = io.StringIO()
        figure.savefig(output, format="svg")
    text = output.getvalue()
    root = ElementTree.fromstring(text)
    referenced = set(re.findall(r'(?:url\(|href=")#([^)"]+)', text))
    for element in list(root.iter()):
        element[:] = [child for child in element if not child.tag.endswith(("metadata", "style"))]
        element.tag = element.tag.rpartition("}")[2]
        element.attrib = {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
        if element.get("id") not in referenced:
            element.attrib.pop("id", None)
        # A strict content security policy forbids style attributes, but not these.
        for declaration in filter(str.strip, element.attrib.pop("style", "").split(";")):
            name, _, value = declaration.partition(":")
            element.set(name.strip(), value.strip())
    root.attrib = {"viewBox": root.attrib["viewBox"], "role": "img", "aria-label": title}
    return ElementTree.tostring(root, "unicode")
