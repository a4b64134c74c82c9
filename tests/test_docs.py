"""A reader who follows a link in the Markdown arrives somewhere, and every picture is shown."""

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
