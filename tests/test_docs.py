"""Every link in the Markdown leads somewhere, every picture is shown, and every command works."""

import ast
import re
from collections import Counter
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = sorted([ROOT / "README.md", *ROOT.glob("docs/**/*.md"), *ROOT.glob("lgrow_addon/**/*.md")])


def prose_of(page):
    """A page without its fenced code, in which brackets and # mean other things."""
    return re.sub(r"(?ms)^ *```.*?^ *```", "", page.read_text(encoding="utf-8"))


def links_in(page):
    """The file and the anchor of each relative link and image."""
    text = re.sub(r"`[^`\n]*`", "", prose_of(page))
    for link in map(urlsplit, re.findall(r"\]\(([^)\s]+)", text)):
        if not link.scheme:
            yield (page.parent / unquote(link.path or page.name)).resolve(), link.fragment


def anchors_in(page):
    """The anchors that GitHub gives a page's headings. It numbers those that repeat."""
    headings = re.findall(r"(?m)^#+ (.*)", prose_of(page))
    slugs = Counter(re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings)
    return {f"{slug}-{n}" if n else slug for slug, count in slugs.items() for n in range(count)}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_relative_link_anchor_and_image_resolves(page):
    broken = [
        f"{file}#{anchor}"
        for file, anchor in links_in(page)
        if not file.exists() or (anchor and file.suffix == ".md" and anchor not in anchors_in(file))
    ]
    assert broken == []


def test_no_picture_is_unused():
    linked = {file for page in PAGES for file, _ in links_in(page)}
    assert set((ROOT / "docs" / "images").iterdir()) - linked == set()


def test_every_page_can_be_reached_from_the_readme():
    reached = [ROOT / "README.md"]
    for page in reached:
        reached += {file for file, _ in links_in(page) if file in PAGES} - set(reached)
    assert set(PAGES) - set(reached) == set()


# What cmd.exe or Windows PowerShell 5 reads otherwise than sh does, outside double quotes.
NOT_PORTABLE = {
    "single quotes": "'",
    "a continued line": r"\\$",
    "a variable set for one command": r"^\w+=\S* ",
    "a comment": "(^| )#",
    "an operator or a redirection": "[&|;<>^]",
    "PowerShell's syntax": r"[,@(){}\[\]]",
    "a POSIX virtual environment": r"/bin/|^(\.|source|export) ",
    "Python's POSIX name": "^python3",
}
COMMAND = r"(?:\w+=\S* )?(?:lgrow|blender|python3?|py|pip|pytest|dask|npm|ffmpeg|--[a-z-]+) "
LINUX_ONLY = ("#!/bin/sh", "apt-get ")
NOT_YET = ("mtg-and-rsml.md",)


def flaws_of(command):
    # Capitals in brackets stand for what may be left out.
    bare = re.sub(r'"[^"]*"| \[[-A-Z][^]]*\]', " ", command).strip()
    flaws = [name for name, pattern in NOT_PORTABLE.items() if re.search(pattern, bare)]
    return flaws + ["a variable or an inner quote"] * bool(re.search(r'\$|%\w+%|\\"', command))


def commands_in(page):
    """Those that must work on Windows: all but where the section gives a form for it."""
    yield from re.findall(rf"`({COMMAND}[^`]*)`", prose_of(page).replace("\n", " "))
    for section in re.split(r"(?m)^##+ ", page.read_text(encoding="utf-8")):
        if "on Windows, `python3` is `py`" in section:
            section = section.replace("python3 ", "py ")
        for language, block in re.findall(r"(?ms)^ *```(sh|bat)\n(.*?)^ *```", section):
            replaced = language == "sh" and "```bat" in section and ".venv" in block
            if not (replaced or block.startswith(LINUX_ONLY)):
                yield from block.splitlines()


def commands_in_source(path):
    """Those in messages, help and docstrings."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield from re.findall(rf"`({COMMAND}[^`]*)`", node.value)
            yield from re.findall(r"(?m)^    ((?:lgrow|blender|python3?) .*)", node.value)
            options = re.findall(r'--(?:set|vary) (?:"[^"]*"|\S*=\S*)', node.value)
            yield from (each.rstrip(".,`") for each in options)


@pytest.mark.parametrize(
    "command",
    [
        "lgrow presets 'a b'",
        "lgrow presets \\",
        "A=1 lgrow presets",
        "lgrow presets # all",
        "lgrow presets && lgrow presets",
        "lgrow measure maize > a.csv",
        "lgrow render maize --view side,top",
        "lgrow presets maize --set leaf.length[2]=3",
        'lgrow dataset --shard "$I/20"',
        ".venv/bin/lgrow presets",
        "python3 a.py",
    ],
)
def test_a_command_that_only_sh_reads_so_is_told_apart(command):
    assert len(flaws_of(command)) == 1


def test_every_command_works_in_cmd_and_powershell_or_has_its_form_for_them():
    folders = ("lgrow_addon", "examples", "benchmarks", "docs")
    sources = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    commands = [each for page in PAGES if page.name not in NOT_YET for each in commands_in(page)]
    commands += [each for path in sources for each in commands_in_source(path)]
    assert len(commands) > 100
    assert {each: flaws for each in commands if (flaws := flaws_of(each))} == {}
