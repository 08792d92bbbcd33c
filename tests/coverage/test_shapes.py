"""Shapes and targets as people give them."""

import json

import numpy as np
import pytest
import shapely
from support import small

from ns3_peco import (
    Campaign,
    Field,
    InputError,
    Result,
    Scenario,
    read_positions,
    run,
    run_campaign,
)
from ns3_peco.errors import InputWarning

BOX = [(0, 0), (20, 0), (20, 10), (0, 10)]
HOLE = [(2, 2), (4, 2), (4, 4)]
TURNS = np.linspace(0, 2 * np.pi, 1_000_000, endpoint=False)


@pytest.mark.parametrize("form", ["wkt", "geometry", "feature", "collection"])
def test_a_file_gives_the_polygon_that_a_list_does(tmp_path, form):
    shape = shapely.Polygon(BOX, [HOLE])
    feature = {"type": "Feature", "properties": {}, "geometry": shape.__geo_interface__}
    collection = {"type": "FeatureCollection", "features": [feature]}
    forms = {"geometry": feature["geometry"], "feature": feature, "collection": collection}
    path = tmp_path / "plan.txt"
    path.write_text(shape.wkt if form == "wkt" else json.dumps(forms[form]), encoding="utf-16")
    scenario = Scenario(outline=path)
    assert scenario.outline == Scenario(outline=[BOX, HOLE]).outline == (tuple(BOX), tuple(HOLE))
    assert (str(scenario.field), scenario.field.open_area_m2) == ("20x10", 198)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "is empty"),
        ('{"type": "Polygon", "coordinates": [[[0, null]]]}', "one is no number"),
        ("0 0\n5 0\n5 5", "neither WKT nor GeoJSON"),
    ],
)
def test_a_bad_file_is_named(tmp_path, text, words):
    (tmp_path / "plan").write_text(text)
    with pytest.raises(InputError, match=words):
        Scenario(outline=tmp_path / "plan")


def test_a_target_file_gives_weights(tmp_path):
    (tmp_path / "t.csv").write_text("name;x;y;Weight\ndoor;1,5;2;3\nsafe;4;5;\n")
    assert Scenario(targets=tmp_path / "t.csv").targets == ((1.5, 2, 3), (4, 5, 1))
    field = Field(9, 9, targets=read_positions(tmp_path / "t.csv", weights=True))
    assert field.targets == ((1.5, 2, 3), (4, 5, 1))


def test_an_obstacle_that_cannot_matter_gets_a_warning():
    with pytest.warns(InputWarning, match="Obstacle 1 is tiny or outside"):
        Scenario(obstacles=[HOLE, [(60, 1), (70, 1), (70, 5)]])


def test_a_campaign_file_finds_the_plans_beside_it(tmp_path):
    (tmp_path / "plan.wkt").write_text(shapely.Polygon(HOLE).wkt)
    (tmp_path / "c.toml").write_text('seeds = 1\n[vary]\nobstacles = ["none", "plan.wkt"]')
    assert len(Campaign.load(tmp_path / "c.toml")) == 2


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"outline": [(0, 0), (9, 9), (9, 0), (0, 9)]}, r"edges that cross, at \(4.5, 4.5\)"),
        ({"outline": [(0, 0), (9, 9), (0, 0)]}, "fewer than three corners"),
        ({"obstacles": [HOLE, [(0, 0), (1, 1), (2, 2)]]}, "Obstacle 1 has no area"),
        ({"outline": BOX, "obstacles": [BOX]}, "leave no area"),
        ({"outline": BOX, "field": "10x10"}, "reaches outside the field"),
        ({"obstacles": [HOLE], "positions": [(0, 0), (3.5, 2.5), (9, 9)]}, "'1'.*inside an obstacle"),
        ({"outline": HOLE, "positions": [(2.1, 3.9)]}, "outside the outline"),
        ({"outline": np.column_stack([np.cos(TURNS), np.sin(TURNS)])}, "1,000,000 corners"),
        ({"outline": [(0, 0), (1, "x"), (3, 3)]}, r"should be a list of \[x, y\]"),
        ({"outline": [(0, 0), (1, np.nan), (3, 3)]}, r"should be a list of \[x, y\]"),
        ({"outline": [(6, 47), (6.0001, 47), (6, 47.0001)]}, "not degrees"),
        ({"obstacles": [shapely.LineString(HOLE)]}, "LineString, not a polygon"),
        ({"targets": [(1, 1, 0)]}, "Target 0 has the weight 0"),
        ({"targets": [(1, 1), (99, 1)]}, "Target 1 .* outside the field"),
        ({"obstacles": [HOLE], "obstacle_loss_db": 5}, "channel with signal strengths"),
        ({"sensing_model": "elfes", "certain_range_m": 9}, "beyond sensing_range_m"),
        ({"outline": [(6.85, 47.63), (6.86, 47.63), (6.86, 47.64)]}, "not degrees"),
        ({"obstacles": [[(20, 9), (30, 9), (25, 15)]], "obstacle_loss_db": 5, "channel": "nakagami", "routing": "tree"}, "sink at .* inside an obstacle"),
        ({"clock_drift_ppm": 5000}, "clocks' drift 72 s more"),
    ],
)  # fmt: skip
def test_a_bad_shape_is_named(settings, words):
    with pytest.raises(InputError, match=words):
        Scenario(**settings)


def test_a_field_checks_as_a_scenario_does():
    with pytest.raises(InputError, match="edges that cross"):
        Field(9, 9, obstacles=[[(0, 0), (9, 9), (9, 0), (0, 9)]])


def test_a_saved_run_holds_its_shapes_and_repeats(tmp_path):
    plan = tmp_path / "plan.wkt"
    plan.write_text(shapely.Polygon(HOLE).wkt)
    first = run(small(obstacles=plan, targets=[(1, 1, 2), (9, 9)], link="ideal", periods=1))
    first.save(tmp_path / "run")
    plan.unlink()
    assert run(Scenario.load(tmp_path / "run/summary.json")).schedule.equals(first.schedule)
    reused = Scenario(positions=tmp_path / "run/nodes.csv")
    assert (reused.obstacles, reused.targets) == (((tuple(HOLE),),), ((1, 1, 2), (9, 9, 1)))
    labels = Result.load(tmp_path / "run").plot().axes[0].get_legend_handles_labels()[1]
    assert {"obstacle", "target", "uncovered target"} <= set(labels)


def test_a_campaign_varies_plans_and_reports_what_is_ignored(tmp_path):
    for name, side in (("a", 3), ("b", 9)):
        (tmp_path / f"{name}.wkt").write_text(shapely.box(1.5, 1.5, side, side).wkt)
    vary = {"obstacles": [[], tmp_path / "a.wkt", tmp_path / "b.wkt"]}
    common = {"protocols": "gaf", "nodes": 20, "field": "20x10", "link": "ideal", "periods": 1}
    result = run_campaign(Campaign(seeds=1, vary=vary, **common), tmp_path / "out", jobs=1)
    assert result.runs["obstacles"].nunique() == 3
    page = result.report().read_text()
    assert "which Gaf ignores" in page and "First death" in page
