"""What archive.py packs, archive.js reads."""

import json

import numpy as np
from web_pages import playing

from lgrow_addon.formats.web.archive import Archive


def test_any_array_comes_back_to_half_a_step_with_its_gaps(browser, pair):
    random, archive, cases = np.random.default_rng(0), Archive(), []
    for rows in (0, 1, 2, 50):
        for power in range(-2, 14, 3):  # the largest change needs more than 32 bits
            values = random.normal(size=(rows, random.integers(1, 5))) * 10.0**power
            values[random.random(values.shape) < 0.2] = np.nan
            cases.append((values, archive.add(values, 0.25)))
    encoded = archive.encode({"arrays": [reference for _, reference in cases]})
    with playing(browser, pair, 400, 300) as tab:
        read = tab.run(
            f"const opened = await Archive.open({json.dumps(encoded)});"
            "opened.document.arrays.map(each => [...opened.read(each, Float64Array)])"
        )
    for (values, _), back in zip(cases, read, strict=True):
        np.testing.assert_allclose(np.array(back, float), values.ravel(), rtol=0, atol=0.125)
