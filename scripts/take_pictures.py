"""Retake the pictures of the README and the manual. It needs Chromium."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.app_session import Tab, chromium, running_app
from scripts.examples import DOCS, follow

_DUSKY = DOCS.parent / "models" / "dusky_dolphin.toml"
_PICTURES = {
    "report": ("dusky_dolphin/report.html", None),
    "species": ("species/report.html", None),
    "priors": ("priors/report.html", None),
    "learning": ("pregnancy/report.html", "figure:has(img[alt^='Calving interval, before'])"),
    "options": ("scenarios/report.html", "#options"),
    "bridge": ("bridge/bridge.html", None),
    "stocks": ("five_areas_made_up/index.html", None),
}


def _command(folder: Path, *arguments: str) -> None:
    if arguments[0] in ("init", "assess", "bridge"):
        subprocess.run([sys.executable, "-m", "bayesdolphin", *arguments], cwd=folder, check=True)


def main(folder: Path) -> None:
    follow("tutorial", folder, partial(_command, folder))
    for guide in ("yearly-update", "stocks"):
        follow(guide, folder, partial(_command, folder))
    _command(folder, "assess", str(_DUSKY))
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1100, "height": 900})
        for name, (result, part) in _PICTURES.items():
            page.goto((folder / "reports" / result).as_uri())
            (page.locator(part) if part else page).screenshot(
                path=DOCS / "pictures" / f"{name}.png"
            )
        with running_app(folder, _DUSKY) as address:
            page.set_viewport_size({"width": 1280, "height": 900})
            Tab(page, address).run()
            page.locator("#how-many").evaluate("part => part.scrollIntoView()")
            page.screenshot(path=DOCS / "pictures" / "app.png")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
