"""Reads a chart back from its SVG, as a reader with a ruler would."""

import cmath
import json
import math
import re
from dataclasses import dataclass
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import typst

SVG = "{http://www.w3.org/2000/svg}"
_MEASURE = b"""
#set text(font: "Libertinus Serif", size: 100pt, top-edge: "bounds", bottom-edge: "baseline")
#context [#metadata(json(bytes(sys.inputs.texts)).map(((words, weight, style)) => {
  let size(..edges) = measure(text(weight: weight, style: style, ..edges, words))
  (size().width, size().height, size(bottom-edge: "bounds").height).map(each => each.pt() / 100)
})) <sizes>]
"""
_sizes = {}


def numbers(text):
    return [float(each) for each in re.findall(r"-?\d*\.?\d+(?:e[-+]?\d+)?", text)]


@dataclass
class Words:
    """A line of text, and the corners of its ink as typst sets it."""

    text: str
    label: bool
    at: complex
    corners: np.ndarray


class Drawing:
    def __init__(self, svg):
        self.root = ElementTree.fromstring(svg)
        self.left, self.top, self.right, self.bottom = numbers(self.root.get("data-plot"))

    def paths(self, kind):
        return [each for each in self.root.iter(f"{SVG}path") if each.get("class") == kind]

    def lines(self, kind):
        """The pieces of each line of a kind, by name."""
        return {each.get(f"data-{kind}"): pieces(each) for each in self.paths(kind)}

    def dots(self):
        dots = (each for each in self.root.iter(f"{SVG}circle") if each.get("class") == "dot")
        return np.array([complex(float(each.get("cx")), float(each.get("cy"))) for each in dots])

    def read(self, axis, points):
        low, high = numbers(self.root.get(f"data-{axis}-range"))
        share = (self.bottom - np.imag(points)) / (self.bottom - self.top)
        if self.root.get(f"data-{axis}-axis") == "x":
            share = (np.real(points) - self.left) / (self.right - self.left)
        return low * (high / low) ** share

    def labels(self, kind):
        """Each label's text, and the point of its line that it stands on or leads to."""
        (group,) = (each for each in self.root if each.get("class") == f"{kind}-labels")
        found, foot = [], None
        for each in group:
            if each.get("class") == "leader":
                foot = pieces(each)[0][0]
            elif each.get("class") == "label":
                centre = complex(*numbers(each.get("transform"))[:2])
                found.append((each.find(f"{SVG}text").text, foot or centre))
                foot = None
        return found

    def words(self):
        texts = list(_texts(self.root, {"font-weight": "regular", "font-style": "normal"}))
        keys = [(text, style["font-weight"], style["font-style"]) for text, style in texts]
        if fresh := list(set(keys) - _sizes.keys()):
            inputs = {"texts": json.dumps(fresh)}
            sizes = typst.query(
                _MEASURE, "<sizes>", "value", one=True, sys_inputs=inputs, ignore_system_fonts=True
            )
            _sizes.update(zip(fresh, json.loads(sizes), strict=True))
        return [_inked(*text, _sizes[key]) for text, key in zip(texts, keys, strict=True)]

    def faults(self):
        """Texts that touch, labels outside the frame, and any text off the sheet."""
        words, (_, _, width, height) = self.words(), numbers(self.root.get("viewBox"))
        faults = [(a.text, b.text) for a, b in _near(words) if _overlap(a.corners, b.corners)]
        for each in words:
            frame = (self.left, self.top, self.right, self.bottom)
            left, top, right, bottom = frame if each.label else (0, 0, width, height)
            x, y = each.corners.real, each.corners.imag
            if x.min() < left or x.max() > right or y.min() < top or y.max() > bottom:
                faults.append((each.text, "outside"))
        return faults


def pieces(path):
    parts = path.get("d").split("M")[1:]
    return [np.array(numbers(part)).view(complex) for part in parts]


def along(piece):
    """A line's corners, and points between them."""
    between = [piece[:-1] + share * np.diff(piece) for share in (0.25, 0.5, 0.75)]
    return np.concatenate([piece, *between])


def distance(point, line):
    starts = np.concatenate([piece[:-1] for piece in line])
    steps = np.concatenate([np.diff(piece) for piece in line]) + 1e-9
    return np.abs(starts + ((point - starts) / steps).real.clip(0, 1) * steps - point).min()


def _texts(element, inherited):
    style = inherited | element.attrib | {"label": inherited.get("class") == "label"}
    if element.tag == f"{SVG}text":
        yield element.text, style
    for child in element:
        yield from _texts(child, style)


def _inked(text, style, ems):
    width, ascent, height = (each * float(style["font-size"]) for each in ems)
    start = (
        float(style.get("x", 0))
        - width * {"start": 0, "middle": 0.5, "end": 1}[style["text-anchor"]]
    )
    corner = complex(start, float(style["y"]) - ascent)
    corners = corner + np.array([0, width, width + 1j * height, 1j * height])
    x, y, angle = numbers(style.get("transform", "0 0 0"))
    corners = complex(x, y) + corners * cmath.rect(1, math.radians(angle))
    return Words(text, style["label"], complex(corners.mean()), corners)


def _near(words):
    radii = [float(abs(each.corners[0] - each.at)) for each in words]
    for (a, first), (b, second) in combinations(zip(words, radii, strict=True), 2):
        if abs(a.at - b.at) < first + second:
            yield a, b


def _overlap(a, b):
    """Two rectangles overlap unless the direction of one of their sides parts them."""
    for side in (a[1] - a[0], a[3] - a[0], b[1] - b[0], b[3] - b[0]):
        first, second = (a / side).real, (b / side).real
        if first.max() < second.min() or second.max() < first.min():
            return False
    return True
