import numpy as np
import pytest

from ns3_peco.coverage.field import Disk, Field
from ns3_peco.coverage.grid import Grid
from ns3_peco.coverage.perimeter import coverage_intervals
from ns3_peco.coverage.points import covered_by, primary_points

NEIGHBOURS = [
    *[(3.8, 5.0), (1.2, 3.8), (5.4, -3.4), (7.0, -0.8), (-6.6, 5.8)],
    *[(-3.4, -1.6), (-9.6, 0.8), (-3.8, -3.4), (1.2, -5.4)],
]
# The paper's Table 1: each interval's left angle and its sensors.
TABLE_1 = {
    0.0291: "0134", 0.104: "01234", 0.3168: "0124", 0.6752: "012", 1.8127: "02", 1.9228: "025",
    2.3959: "0256", 2.4258: "056", 2.7868: "0567", 2.8358: "05678", 2.9184: "0678", 3.3301: "068",
    3.9464: "0689", 4.767: "089", 4.8425: "0389", 4.9072: "039", 5.3804: "0349", 5.9157: "034",
}  # fmt: skip


def sets_of(intervals):
    return ["".join(map(str, np.flatnonzero(row))) for row in intervals.covered_by]


def test_reproduces_the_papers_table_1():
    disks = [Disk(x, y, 5) for x, y in [(0, 0), *NEIGHBOURS]]
    intervals = coverage_intervals(disks, owners=[0])
    assert intervals.start == pytest.approx(list(TABLE_1), abs=1e-4)
    assert sets_of(intervals) == list(TABLE_1.values())


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("spread", [0, 0.8])
def test_intervals_agree_with_dense_sampling(seed, spread):
    random = np.random.default_rng(seed)
    field = Field(14, 9, x=-3, y=100)
    disks = [
        Disk(-3 + 14 * a, 100 + 9 * b, 4 * (1 + spread * (2 * c - 1)))
        for a, b, c in random.random((9, 3))
    ]
    angles = (np.arange(4000) + 0.5) * 2 * np.pi / 4000
    for owner, (x, y, radius) in enumerate(disks):
        px, py = x + radius * np.cos(angles), y + radius * np.sin(angles)
        truth = np.array([np.hypot(px - d.x, py - d.y) <= d.radius + 1e-9 for d in disks]).T
        whole = coverage_intervals(disks, owners=[owner])
        assert (whole.covered_by[np.searchsorted(whole.start, angles) - 1] == truth).all()

        inside = (px >= -3) & (px <= 11) & (py >= 100) & (py <= 109)
        kept = coverage_intervals(disks, field, [owner])
        assert {row.tobytes() for row in truth[inside]} <= {
            row.tobytes() for row in kept.covered_by
        }
        for start in kept.start + 1e-6:  # Nothing that is kept begins outside the field
            assert -3 <= x + radius * np.cos(start) <= 11
            assert 100 <= y + radius * np.sin(start) <= 109


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        (Disk(10, 0, 5), ["0"]),  # Tangent
        (Disk(6, 8, 5), ["0"]),
        (Disk(0, 0, 5), ["01"]),  # Coincident
        (Disk(1, 0, 9), ["01"]),  # Around it
        (Disk(1, 0, 2), ["0"]),  # Inside it
        (Disk(3, 0, 2), ["0"]),  # Touching from inside
    ],
)
def test_degenerate_pairs(other, expected):
    assert sets_of(coverage_intervals([Disk(0, 0, 5), other], owners=[0])) == expected


def test_a_corner_sensor_keeps_only_its_quarter():
    intervals = coverage_intervals([Disk(0, 0, 5)], Field(50, 25))
    assert list(zip(intervals.x, intervals.y, strict=True)) == [pytest.approx((50**0.5 / 2,) * 2)]


@pytest.mark.parametrize("each", [5, 9, 13])
def test_a_sensor_covers_its_own_primary_points(each):
    disks = [Disk(17.3, 4.1, 5)]
    x, y = primary_points(disks, each)
    assert len(set(zip(x, y, strict=True))) == each
    assert covered_by(x, y, disks).all()


def test_the_papers_field_has_its_grid_and_subregions():
    field = Field(50, 25).for_range(5)
    assert (field.grid_shape, field.subregions) == ((51, 26), (4, 4))
    assert [field.subregion_of(*p) for p in [(0, 0), (12.5, 0), (0, 6.25), (50, 25)]] == [
        0,
        1,
        4,
        15,
    ]


def test_a_disk_on_a_grid_point_covers_gauss_circle_number():
    grid = Grid(Field(50, 25).for_range(5), [Disk(20, 12, 5), Disk(0, 0, 5)])
    assert [len(points) for points in grid.points_of] == [81, 26]
