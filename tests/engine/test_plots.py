import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lgrow_addon import LGrowError, Plot, load_preset
from lgrow_addon.engine.model.plots import lay_out_plot

MAIZE = load_preset("maize")


@given(
    st.integers(1, 9),
    st.integers(1, 9),
    st.floats(0, 40),
    st.integers(1, 12),
    st.integers(0, 2**31 - 1),
)
def test_plants_stand_within_the_jitter_of_their_rows_and_share_the_individuals_evenly(
    rows, length, jitter, individuals, seed
):
    plot = Plot(
        rows=rows,
        plants_per_row=length,
        row_spacing=500,
        plant_spacing=100,
        jitter=jitter,
        individuals=individuals,
    )
    plot_layout = lay_out_plot(plot, MAIZE, seed)
    grid = [
        (500 * (row - (rows - 1) / 2), 100 * (n - (length - 1) / 2), 0)
        for row in range(rows)
        for n in range(length)
    ]
    assert np.linalg.norm(plot_layout.position - grid, axis=1).max() <= jitter + 1e-9
    copies = np.bincount(plot_layout.individual)
    assert len(copies) == len(set(plot_layout.seeds)) == min(individuals, rows * length)
    assert np.ptp(copies) <= 1


def test_a_plot_takes_the_species_spacing_and_follows_its_seed():
    plot = Plot(rows=2, plants_per_row=50, stagger=6, individuals=4, turn=30)
    plot_layout = lay_out_plot(plot, MAIZE, 7)
    assert np.diff(plot_layout.position.reshape(2, 50, 3).mean(axis=1)[:, 0]) == pytest.approx(
        760, abs=15
    )
    assert (plot_layout.seeds, plot_layout.delays) == ([7, 8, 9, 10], [0, 2, 4, 6])
    assert 25 < np.degrees(np.abs(plot_layout.turn)).max() <= 30
    assert np.array_equal(plot_layout.position, lay_out_plot(plot, MAIZE, 7).position)
    assert not np.allclose(plot_layout.position, lay_out_plot(plot, MAIZE, 8).position)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"rows": 0}, "rows: 0 is not allowed"),
        ({"rows": 100_000}, "over the limit of 100,000 plants"),
        ({"individuals": 31}, "individuals.*1 to 30"),
        ({"stagger": float("nan")}, "stagger: nan"),
        ({"row_spacing": -1}, "row spacing: -1"),
    ],
)
def test_a_bad_plot_is_refused_by_name(settings, cause):
    with pytest.raises(LGrowError, match=cause):
        Plot(**{"rows": 2, "plants_per_row": 2, **settings})
