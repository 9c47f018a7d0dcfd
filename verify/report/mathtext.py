"""Prose with LaTeX between dollar signs, as safe HTML."""

import html
import re
from functools import cache
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element
from markupsafe import Markup, escape

FORMULA = re.compile(r"\$([^$]+)\$")
SAFE_ATTRIBUTES = {
    "accent", "columnalign", "columnspacing", "depth", "displaystyle", "fence", "form", "height", "largeop",
    "linethickness", "lspace", "mathvariant", "maxsize", "minsize", "movablelimits", "rowspacing", "rspace",
    "scriptlevel", "separator", "stretchy", "width",
}  # fmt: skip
SIZED = re.compile(r"\\(left|binom|tbinom|dbinom|begin|[bB]igg?)")
UNSPACED = frozenset("()[]{}|/")


def _serialize(element: ElementTree.Element, stretch: bool) -> str:
    """MathML with all text escaped and no attribute that could link, style or script."""
    text = html.unescape(element.text or "")
    attributes = {key: value for key, value in element.attrib.items() if key in SAFE_ATTRIBUTES}
    # Browsers would space these as binary operators.
    if element.tag == "mo" and text in UNSPACED:
        attributes = {
            "stretchy": str(stretch and text != "/").lower(),
            "lspace": "0",
            "rspace": "0",
        } | attributes
    elif element.tag == "mo" and text.isalpha():
        attributes = {"lspace": "0", "rspace": "0.12em"} | attributes
    spelled = "".join(f' {key}="{html.escape(value)}"' for key, value in attributes.items())
    children = "".join(_serialize(child, stretch) for child in element)
    return f"<{element.tag}{spelled}>{html.escape(text)}{children}</{element.tag}>"


@cache
def _typeset(formula: str) -> Markup:
    try:
        element = convert_to_element(formula)
    except Exception:  # The converter raises a dozen unrelated types; the source is still worth showing.
        return Markup('<code class="tex">{}</code>').format(formula)
    return Markup(f'<span class="formula">{_serialize(element, bool(SIZED.search(formula)))}</span>')


def as_html(text: object) -> Markup:
    parts = FORMULA.split(str(text))
    return Markup("").join(_typeset(part) if i % 2 else escape(part) for i, part in enumerate(parts))
