"""Planting changes in PDF files."""

import re

import pypdf
from pypdf.generic import DecodedStreamObject
from reportlab.pdfgen.canvas import Canvas

import chartgen


def rewritten(source, change, page=0, target="changed.pdf"):
    """A copy in which `change` has edited the content of one page, as text."""
    writer = pypdf.PdfWriter(clone_from=source)
    before = writer.pages[page].get_contents().get_data().decode("latin-1")
    after = change(before)
    assert after != before
    stream = DecodedStreamObject()
    stream.set_data(after.encode("latin-1"))
    writer.pages[page].replace_contents(stream)
    writer.write(target)
    return target


def patch_source(content, name):
    return re.search(rf"/Patch <</id \({re.escape(name)}\)>> BDC\n.*?\nEMC\n", content, re.S)[0]


def nudge(name, operator, index, by):
    """A change that adds to one operand of an operator inside a patch; index -1 is the last operand."""

    def change(content):
        patch = patch_source(content, name)
        words = re.split(r"(\s)", patch)
        position = words.index(operator) + 2 * index
        words[position] = f"{float(words[position]) + by:.6f}"
        return content.replace(patch, "".join(words))

    return change


def drawn(name, draw, **options):
    canvas = Canvas(name, **{"pagesize": (300, 200), **options})
    draw(canvas)
    canvas.showPage()
    canvas.save()
    return name


def raw(name, content, **options):
    return drawn(name, lambda canvas: canvas.addLiteral(content), **options)


def found(expected, actual, **options):
    return [(one.kind, one.patch) for one in chartgen.compare_files(expected, actual, **options).differences]


def kinds(expected, actual, **options):
    return [kind for kind, _ in found(expected, actual, **options)]
