"""Draws the pictures in docs/images from the baselines. Run by `make gallery`; needs Poppler."""

import subprocess
import tempfile
from pathlib import Path

from PIL import Image

DOCS = Path(__file__).resolve().parent
COVER_PAGE = {"hue-circle": 3, "thresholds": 2, "cielab-equations": 2, "series-16step": 2}
GAP, GROUND = 10, (200, 200, 200)


def pages(pdf: Path) -> list[Image.Image]:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["pdftocairo", "-r", "300", "-png", pdf, f"{folder}/page"], check=True)
        return [Image.open(file).convert("RGB").resize((900, 636)) for file in sorted(Path(folder).iterdir())]


def save(image: Image.Image, name: str) -> None:
    image.save(DOCS / "images" / f"{name}.png", optimize=True)


def main() -> None:
    (DOCS / "images").mkdir(exist_ok=True)
    for pdf in sorted((DOCS.parent / "output/reference").glob("*.pdf")):
        every = pages(pdf)
        save(every[COVER_PAGE.get(pdf.stem, 1) - 1], pdf.stem)
        columns, (width, height) = min(len(every), 2), (side + GAP for side in every[0].size)
        sheet = Image.new("RGB", (columns * width + GAP, -(-len(every) // columns) * height + GAP), GROUND)
        for index, page in enumerate(every):
            sheet.paste(page, (GAP + index % columns * width, GAP + index // columns * height))
        save(sheet, f"{pdf.stem}-pages")


if __name__ == "__main__":
    main()
