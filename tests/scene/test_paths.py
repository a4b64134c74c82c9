from lgrow_addon import export_plant, load_preset
from lgrow_addon.scene import Dataset, add_photo, add_plant, export_plants, render, set_up_views


def test_a_tilde_is_the_home_folder_to_every_function_that_takes_a_path(
    scene, tmp_path, monkeypatch
):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    obj = add_plant(scene, preset := load_preset("medicago", {"plant.days": 8}))
    set_up_views(scene, size=(32, 32), labels="none")
    export_plant(preset, "~/a.ply")
    export_plants(scene, "~/b.ply")
    assert render(scene, "~", views=["top"], days=[8]) == [tmp_path / "home" / "top-day08.png"]
    add_photo(obj, "~/top-day08.png", day=8)
    Dataset(preset, size=(16, 16), look="flat").write("~/set", 1)
    assert {path.name for path in tmp_path.glob("*/[!.]*")} == {
        "a.ply",
        "b.ply",
        "top-day08.png",
        "set",
    }
    assert [path.name for path in tmp_path.iterdir()] == ["home"]
