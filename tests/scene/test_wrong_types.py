import pytest
from wrong_types import check_each_argument

import lgrow_addon.scene
from lgrow_addon import LGrowError, Plot, load_preset
from lgrow_addon.scene import Dataset, add_plant, scale_photo

YOUNG = load_preset("maize", {"plant.days": 5})


@pytest.mark.parametrize("name", sorted({*lgrow_addon.scene.__all__} - {"Sample"}))
def test_an_argument_of_the_wrong_type_is_refused_by_name(scene, tmp_path, name):
    obj = add_plant(scene, YOUNG)
    right = {"scene": scene, "obj": obj, "photo": obj, "preset": YOUNG, "presets": YOUNG}
    right |= {"plot": Plot(rows=1, plants_per_row=1), "changes": {}, "day": 1, "view": "top"}
    right |= {"path": tmp_path / "a.png", "folder": tmp_path, "base": (0, 0), "ends": [], "mm": 1}
    right |= {"organ": "m1", "child": obj, "text": "Leaf", "kind": "blade", "material": None}
    check_each_argument(getattr(lgrow_addon.scene, name), right)


@pytest.mark.parametrize("method", ["change", "write", "__getitem__"])
def test_so_is_one_of_a_datasets_methods(tmp_path, method):
    right = {"folder": tmp_path, "count": 1, "number": 0}
    check_each_argument(getattr(Dataset(YOUNG), method), right)


def test_a_plant_is_not_taken_for_a_photograph(scene):
    with pytest.raises(LGrowError, match="is not a photograph"):
        scale_photo(add_plant(scene, YOUNG), base=(0, 0), ends=[(0, 0), (9, 9)], mm=10)
