"""Mending what latex2mathml hands to ziamath, so that the spacing is TeX's."""

import re
from xml.etree import ElementTree

# After these, a plus or minus is a sign and not an operation.
_OPENERS = set("=<>≤≥≈≠∝→([{,;·⋅×/")
_THIN, _MEDIUM = "0.125em", "0.17em"  # ziamath's em is a third too long


def _mend(element: ElementTree.Element, before: ElementTree.Element | None, decimal_mark: str) -> None:
    text = element.text or ""
    if element.tag == "mn":
        element.text = text.replace(".", decimal_mark)
    elif element.tag == "mi" and text in tuple("⌊⌋⌈⌉"):
        element.set("stretchy", "false")
    elif element.tag != "mo":
        return
    elif text == "*":
        element.text = "∗"  # the text asterisk is raised already, and would be a speck as an index
    elif text == "∂" or (text in tuple("−+±") and (before is None or (before.text or "") in _OPENERS)):
        element.attrib.update(lspace="0", rspace="0")
    elif text == ",":
        element.attrib.update(lspace="0", rspace=_THIN)
    elif text == "mod":
        element.attrib.update(lspace=_MEDIUM, rspace=_MEDIUM)


def mended(mathml: str, decimal_mark: str) -> ElementTree.Element:
    # These two come unescaped inside \text.
    mathml = re.sub(r"&(?!#\w+;)", "&#38;", re.sub(r"<(?!/?(?:m\w+|none)[ />])", "&#60;", mathml))
    root = ElementTree.fromstring(re.sub(r' xmlns="[^"]*"', "", mathml, count=1))
    for parent in root.iter():
        for before, element in zip([None, *parent], parent):
            _mend(element, before, decimal_mark)
    return root
