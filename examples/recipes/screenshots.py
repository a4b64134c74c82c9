"""Pictures of Blender's window and of LibreOffice's, taken on a virtual screen."""

import json
import os
import subprocess
import tempfile
import time
from functools import cache, partial
from pathlib import Path

import numpy as np
import openpyxl
from PIL import Image, ImageDraw, ImageGrab

from lgrow_addon import load_preset, save_preset

from .tools import ROOT, Recipe, program, running, save_small, virtual_screen

# Each tour of tours.py, with the pictures that it takes.
_TOURS = {
    "measurements": (
        "tutorial-grow",
        "tutorial-table",
        "tutorial-spreadsheet",
        "sidebar",
        "measuring",
    ),
    "photographs": ("tutorial-scale", "tutorial-marks", "tutorial-fit", "tutorial-stages"),
    "curve": ("curve-editor",),
    "shape": ("shape-editor",),
    "own_scene": ("own-scene-sidebar",),
}
_ENGINES = ("EEVEE", "Cycles")  # with which the last tour also renders
_PATIENCE_SECONDS = 120


@cache
def _tour(name: str) -> dict[str, Image.Image]:
    blender = program(os.environ.get("BLENDER", "blender"), "Blender, on the PATH or as $BLENDER")
    pictures, said, pipe = {}, [], subprocess.PIPE
    with tempfile.TemporaryDirectory() as folder, virtual_screen(1600, 1000) as env:
        if name == "photographs":
            from .photographs import take_photographs

            take_photographs(Path(folder))
        Path(folder, "profile").mkdir()
        env["BLENDER_USER_RESOURCES"] = str(Path(folder, "profile"))
        command = [
            blender,
            "--factory-startup",
            "--enable-event-simulate",
            "-p",
            "0",
            "0",
            "1600",
            "1000",
        ]
        command += ["-P", str(Path(__file__).with_name("tours.py")), "--", name, folder]
        pipes = {"stdin": pipe, "stdout": pipe, "stderr": subprocess.STDOUT}
        with running(command, cwd=ROOT, env=env, **pipes) as window:
            assert window.stdin
            for line in window.stdout or ():
                if line.startswith("picture "):
                    picture, box = json.loads(line.removeprefix("picture "))
                    pictures[picture] = ImageGrab.grab(tuple(box), xdisplay=env["DISPLAY"])
                    print(file=window.stdin, flush=True)
                said.append(line)
        for path in (Path(folder, f"{engine.lower()}.png") for engine in _ENGINES):
            if path.exists():
                pictures[path.stem] = Image.open(path).convert("RGB")
    if not set(_TOURS[name]) <= set(pictures) or any("Traceback" in line for line in said):
        raise RuntimeError("Blender did not finish its tour:\n" + "".join(said[-30:]))
    return pictures


def _from_tour(tour: str, name: str, path: Path) -> None:
    save_small(_tour(tour)[name], path)


def own_scene(path: Path) -> None:
    renders = [_tour("own_scene")[engine.lower()] for engine in _ENGINES]
    both = Image.new("RGB", (2 * renders[0].width + 8, renders[0].height), "white")
    for index, (engine, render) in enumerate(zip(_ENGINES, renders, strict=True)):
        ImageDraw.Draw(render).text((12, 8), engine, "black", font_size=20)
        both.paste(render, (index * (render.width + 8), 0))
    both.save(path, quality=88)


# A new profile would otherwise open with a tip, in a window of the size that LibreOffice likes.
_OFFICE_SETTINGS = """<?xml version="1.0"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Common/Misc">
<prop oor:name="ShowTipOfTheDay"><value>false</value></prop>
<prop oor:name="FirstRun"><value>false</value></prop></item>
<item oor:path="/org.openoffice.Setup/Product">
<prop oor:name="ooSetupLastVersion"><value>99.9</value></prop></item>
<item oor:path="/org.openoffice.Office.Linguistic/SpellChecking">
<prop oor:name="IsSpellAuto"><value>false</value></prop></item>
<item oor:path="/org.openoffice.Setup/Office/Factories/
org.openoffice.Setup:Factory['com.sun.star.sheet.SpreadsheetDocument']">
<prop oor:name="ooSetupFactoryWindowAttributes"><value>0,0,1440,900;1;</value></prop></item>
</oor:items>
""".replace("Factories/\n", "Factories/")


def _when_drawn(display: str, colour: str) -> Image.Image:
    """The screen, once it shows a colour and has stopped changing."""
    before = None
    for _ in range(_PATIENCE_SECONDS // 2):
        time.sleep(2)
        picture = ImageGrab.grab(xdisplay=display)
        if picture == before and (np.array(picture) == list(bytes.fromhex(colour))).all(2).any():
            return picture
        before = picture
    raise RuntimeError("LibreOffice did not show the workbook")


def workbook(path: Path) -> None:
    office = program("soffice", "LibreOffice")
    with tempfile.TemporaryDirectory() as folder, virtual_screen(1440, 900) as env:
        save_preset(load_preset("medicago"), file := Path(folder, "dwarf.xlsx"))
        book = openpyxl.load_workbook(file)
        book.active = shown = book["By node"]
        for sheet in book:
            sheet.sheet_view.tabSelected = sheet is shown
        book.save(file)
        Path(folder, "user").mkdir()
        Path(folder, "user", "registrymodifications.xcu").write_text(_OFFICE_SETTINGS, "utf-8")
        heading = next(cell for cell in shown["A"] if cell.value == "Parameter").fill.fgColor.rgb
        command = [office, f"-env:UserInstallation={Path(folder).as_uri()}", "--nologo", file]
        with running(command, env=env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL):
            picture = _when_drawn(env["DISPLAY"], heading[-6:])
    save_small(picture, path, 64)


RECIPES: dict[str, Recipe] = {
    f"{name}.png": partial(_from_tour, tour, name)
    for tour, names in _TOURS.items()
    for name in names
} | {"workbook.png": workbook, "own-scene.jpg": own_scene}
