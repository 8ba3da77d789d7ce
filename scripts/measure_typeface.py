"""Write the widths of the PDF's typeface, as typst sets it, to ``reports/templates``."""

import json
from pathlib import Path

import typst

TARGET = Path(__file__).parent.parent / "reports" / "templates" / "glyph-widths.json"
RANGES = ((0x20, 0x7E), (0xA0, 0xAC), (0xAE, 0xFF), (0x391, 0x3A1), (0x3A3, 0x3A9), (0x3B1, 0x3C9))
CHARACTERS = "".join(chr(code) for first, last in RANGES for code in range(first, last + 1))
CHARACTERS += "–—‘’“”†‡…−≤≥≈₀₁₂"
PROGRAM = """
#set text(font: "Libertinus Serif", size: 1000pt, number-width: "tabular", kerning: false)
#let width(weight, words) = measure(text(weight: weight, "|" + words + "|")).width.pt()
#context [#metadata(sys.inputs.characters.clusters().map(
  each => ("regular", "bold").map(weight => calc.round(width(weight, each) - width(weight, "")))
))<widths>]
"""


def measure() -> dict[str, list[int]]:
    """Each character's regular and bold width, in thousandths of an em."""
    inputs = {"characters": CHARACTERS}
    found = typst.query(
        PROGRAM.encode(), "<widths>", field="value", ignore_system_fonts=True, sys_inputs=inputs
    )
    pairs = zip(CHARACTERS, json.loads(found)[0], strict=True)
    return {char: [int(each) for each in widths] for char, widths in pairs}


if __name__ == "__main__":
    TARGET.write_text(json.dumps(measure(), ensure_ascii=False) + "\n", encoding="utf-8")
