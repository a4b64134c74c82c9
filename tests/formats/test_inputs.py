"""Every reader refuses at once a file that is endless, or larger than it seems."""

import os
import zipfile

import pytest
from PIL import Image

from lgrow_addon import LGrowError, load_preset, save_preset
from lgrow_addon.formats.images import photos
from lgrow_addon.formats.observations.table import read_observations
from lgrow_addon.formats.rsml.dates import is_series
from lgrow_addon.formats.vlab.reading import read_vlab
from lgrow_addon.workflows.datasets.backgrounds import find_backgrounds
from lgrow_addon.workflows.datasets.recipe_file import read_job

READERS = {
    "a.csv": read_observations,
    "a.xlsx": read_observations,
    "a.func": read_vlab,
    "a.json": read_job,
    "a.png": lambda path: find_backgrounds([path]),
}


@pytest.mark.parametrize("name", READERS)
def test_a_pipe_or_a_device_is_not_waited_for(tmp_path, name):
    os.mkfifo(pipe := tmp_path / name)
    (device := tmp_path / f"zero-{name}").symlink_to("/dev/zero")
    for path in (pipe, device):
        with pytest.raises(LGrowError, match=f"{name}: is a pipe or a device"):
            READERS[name](path)
    assert not is_series([pipe, device])


@pytest.mark.parametrize("name", [*READERS, "a.toml", "a.mtg", "a.rsml"])
def test_a_huge_file_is_refused_by_its_size(tmp_path, name):
    with (tmp_path / name).open("wb") as file:
        file.truncate(200_000_001)
    with pytest.raises(LGrowError, match=rf"{name}: is over the limit of [\d,]+ bytes"):
        READERS.get(name, load_preset)(tmp_path / name)


@pytest.mark.parametrize(("end", "filler"), [(b"</row>", b"<c/>"), (b"</cellXfs>", b"<xf/>")])
def test_a_workbook_with_an_endless_row_or_list_of_styles_is_refused(tmp_path, end, filler):
    save_preset(load_preset("maize"), tmp_path / "a.xlsx")
    with (
        zipfile.ZipFile(tmp_path / "a.xlsx") as sound,
        zipfile.ZipFile(tmp_path / "b.xlsx", "w", zipfile.ZIP_DEFLATED) as swollen,
    ):
        for name in sound.namelist():
            swollen.writestr(name, sound.read(name).replace(end, filler * 500_001 + end, 1))
    with pytest.raises(LGrowError, match="500,000 in one row or in its styles"):
        load_preset(tmp_path / "b.xlsx")


@pytest.mark.parametrize(
    ("name", "text"),
    [("a.csv", "a,b\n" * 500 + "," * 10_000_001), ("a.mtg", "\t" * 20_000_001)],
    ids=["csv", "mtg"],
)
def test_a_table_of_too_many_cells_is_refused(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    with pytest.raises(LGrowError, match="0,000,000 cells"):
        load_preset(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "mode", "options"),
    [
        ("a.png", "RGB", {}),
        ("a.jpg", "RGB", {"comment": b"\xff\xc0\0\x11\x08\xff\xff\xff\xff"}),
        ("a.jpg", "RGB", {"progressive": True}),
        ("a.tif", "RGB", {}),
        ("a.tif", "I;16B", {}),
        ("a.bmp", "RGB", {}),
        ("a.webp", "RGB", {}),
        ("a.webp", "RGBA", {}),
        ("a.webp", "RGB", {"lossless": True}),
    ],
)
def test_a_pictures_pixels_are_counted_before_it_is_decoded(
    tmp_path, monkeypatch, name, mode, options
):
    Image.new(mode, (301, 17)).save(path := tmp_path / name, **options)
    monkeypatch.setattr(photos, "MAX_PIXELS", 301 * 17)
    assert photos.read_photo(path) == path.read_bytes()
    monkeypatch.setattr(photos, "MAX_PIXELS", 301 * 17 - 1)
    with pytest.raises(LGrowError, match="megapixels"):
        photos.read_photo(path)
