"""What a protocol declares about itself. A user's can declare all that ours do."""

import ast
import gzip
import inspect
import json
from typing import Annotated

import numpy as np
import pydantic
import pytest
from support import ROOT, SMALL, small

from ns3_peco import (
    Campaign,
    CentralisedProtocol,
    InputError,
    Protocol,
    ProtocolError,
    ProtocolFacts,
    ProtocolSettings,
    Result,
    Routing,
    RoutingFacts,
    Scenario,
    Status,
    run,
    run_campaign,
)
from ns3_peco.protocols.registry import BUILT_IN
from ns3_peco.routing.tree import Tree

QUICK = {"link": "ideal", "periods": 2}
DECLARING = """
from ns3_peco import InputError, Protocol, ProtocolFacts, ProtocolSettings, Status

class Mine(Protocol):
    class Settings(ProtocolSettings):
        k: int = 3

    class Facts(ProtocolFacts):
        display_name = "Tian's rule"
        colour, dash, marker = "#123456", 2, "h"
        citation = "Tian, 2002"
        design_version = 4
        ignores = ("targets",)
        rows_per_overlap = 1000

        def coverage_level(self):
            return self.settings.k

        def check(self, setup):
            if setup.harvests:
                raise InputError("Mine cannot harvest.")
            return [f"Only {len(setup.node_ids)} nodes."]

        def columns(self, run):
            return {"spare_pct": 100 - run.periods["active_pct"], "tick_count": 1}

        def summary(self, run):
            return {"instances": len(run.instances), "rows": run.schedule["node"].count()}

        def notes(self, run):
            return "A single sentence."

        def caveats(self):
            yield "Mine is a toy."

    def start_period(self):
        self.node.set_status(Status.ACTIVE if self.node.id < 12 else Status.SLEEP)
"""


@pytest.fixture
def mine(tmp_path):
    (path := tmp_path / "tian.py").write_text(DECLARING)
    return str(path)


class Awake(Protocol):
    def start_period(self):
        self.node.set_status(Status.ACTIVE)


def with_facts(**members):
    return type("Odd", (Awake,), {"Facts": type("Facts", (ProtocolFacts,), members)})


@pytest.mark.filterwarnings("ignore:Only 48")
def test_a_users_declarations_reach_the_result_and_outlast_the_file(mine, tmp_path):
    run(small(protocol=mine, targets=[[3, 3]], **QUICK)).save(tmp_path / "out")
    (tmp_path / "tian.py").unlink()
    result = Result.load(tmp_path / "out")
    assert result.periods["spare_pct"].tolist() == [75, 75]
    assert [result.summary[key] for key in ("tick_count", "instances", "rows")] == [2, 48, 96]
    assert result.summary["declared"]["citation"] == "Tian, 2002"
    assert result.summary["notes"] == [
        "Warning: Only 48 nodes.",
        "A single sentence.",
        "Coverage is measured with the targets, which Mine ignores by design.",
        "Coverage is measured at coverage_level = 1, but Mine schedules for level = 3.",
    ]
    assert result.plot().get_suptitle().startswith("Tian's rule")


def test_a_users_protocol_can_refuse_a_network_and_limit_its_density(mine):
    with pytest.raises(InputError, match="Mine cannot harvest"):
        small(protocol=mine, harvest_mw=1, periods=1)
    with pytest.raises(InputError, match="too dense"):
        Scenario(protocol=mine, subregions="1x1")


@pytest.mark.filterwarnings("ignore:Only 48")
def test_a_campaign_shows_the_declarations_and_mixes_no_designs(mine, tmp_path):
    def campaign(seeds):
        return Campaign(protocols=[mine], seeds=seeds, **QUICK, **SMALL)

    result = run_campaign(campaign(1), folder := tmp_path / "runs", jobs=1)
    (line,) = result.plot_curves().axes[0].get_lines()
    assert (line.get_label(), line.get_color(), line.get_marker()) == (
        "Tian's rule",
        "#123456",
        "h",
    )
    assert "Mine is a toy." in result._repr_html_()

    (path,) = (folder / "runs").iterdir()
    record = json.loads(gzip.decompress(path.read_bytes()))
    record["summary"]["declared"]["design_version"] = 3
    path.write_bytes(gzip.compress(json.dumps(record).encode()))
    assert "design has changed" in run_campaign(campaign("1-2"), folder).failures["message"].item()


def test_a_variant_inherits_what_a_protocol_heeds_but_not_its_name():
    from ns3_peco.protocols.peco import Peco

    class Variant(Peco):
        pass

    summary = run(small(protocol=Variant, targets=[[3, 3]], **QUICK)).summary
    assert "display_name" not in summary["declared"] and "colour" not in summary["declared"]
    assert any("which Variant ignores" in note for note in summary["notes"])
    assert summary["versions"]["solver"].startswith("SCIP")


def test_a_base_station_declares_facts_too():
    class Station(CentralisedProtocol):
        class Facts(ProtocolFacts):
            display_name = "Richest"

            def notes(self, run):
                yield "Its own note."

        def choose(self, period, nodes):
            return nodes.index[:5]

    summary = run(small(protocol=Station, **QUICK)).summary
    assert summary["declared"]["display_name"] == "Richest"
    assert [note[:9] for note in summary["notes"]] == ["A base st", "Its own n"]


def test_a_users_solver_and_level_and_arcs_are_not_pecos():
    class Own(Awake):
        class Settings(ProtocolSettings):
            solver: dict = {"steps": 3}  # noqa: RUF012
            level: float = 0.3
            outside_arcs: str = "drop"
            bill_collecting: bool = True

    summary = run(Scenario(protocol=Own, nodes=5, field="4x4", **QUICK)).summary
    assert summary["notes"] == []
    assert summary["versions"]["solver"] == "none"


@pytest.mark.parametrize(
    "members",
    [
        {"colour": "red"},
        {"dash": 9},
        {"marker": "$x$"},
        {"ignores": "targets"},
        {"display_name": 3},
        {"seconds_per_link": "fast"},
        {"rows_per_overlap": -1},
        {"rows_per_overlap": None},
        {"ignores": [["targets"]]},
        {"takes_turns": lambda self: False},
        {"solver": "scip"},
    ],
)
def test_a_wrong_declaration_is_named(members):
    with pytest.raises(InputError, match=f"{next(iter(members))} must be"):
        small(protocol=with_facts(**members))


@pytest.mark.parametrize(
    ("members", "error", "words"),
    [
        ({"columns": lambda self, run: {"coverage_pct": 100}}, InputError, "must be new"),
        ({"summary": lambda self, run: {"lifetime_95": 9}}, InputError, "must be new"),
        ({"columns": lambda self, run: {"short": np.zeros(7)}}, ProtocolError, "Facts of Odd"),
        ({"notes": lambda self, run: 1 / 0}, ProtocolError, "ZeroDivisionError"),
    ],
)
def test_facts_cannot_overwrite_a_measure_and_their_faults_are_named(members, error, words):
    with pytest.raises(error, match=words):
        run(small(protocol=with_facts(**members), **QUICK))


def routing_with_facts(**members):
    facts = type("Facts", (RoutingFacts,), members)
    return type("Odd", (Routing,), {"Facts": facts, "route": lambda self, report, sender: None})


def crash(*_):
    return 1 / 0


def run_with(base, **members):
    if base is ProtocolFacts:
        return run(small(protocol=with_facts(**members), **QUICK))
    return run(small(protocol=Awake, routing=routing_with_facts(**members), **QUICK))


@pytest.mark.parametrize("base", [ProtocolFacts, RoutingFacts])
def test_a_crash_in_any_method_of_the_facts_is_one_message(base):
    methods = {name for name, _ in inspect.getmembers(base, inspect.isfunction)}
    for method in methods - {"describe_frame"}:  # Its faults go into the event log
        with pytest.raises(ProtocolError, match=r"^The Facts of \S*Odd\S* failed: Zero") as raised:
            run_with(base, **{method: crash})
        line = crash.__code__.co_firstlineno + 1
        assert str(raised.value).endswith(f"(test_facts.py, line {line})")
    assert {"__init__", "check", "caveats"} < methods


@pytest.mark.parametrize(
    ("base", "method", "answer"),
    [
        (ProtocolFacts, "coverage_level", "two"),
        (ProtocolFacts, "coverage_level", 1.5),
        (ProtocolFacts, "columns", None),
        (ProtocolFacts, "check", True),
        (ProtocolFacts, "runs_on_sink", "no"),
        (ProtocolFacts, "perimeter_arcs", "outside"),
        (ProtocolFacts, "solver", ["scip"]),
        (ProtocolFacts, "electing_field", None),
        (RoutingFacts, "set_up_s", None),
        (RoutingFacts, "drain_s", -20),
        (RoutingFacts, "drain_s", float("nan")),
        (RoutingFacts, "largest_report_bytes", "80"),
    ],
)
def test_an_answer_of_the_wrong_kind_is_named(base, method, answer):
    with pytest.raises(InputError) as raised:
        run_with(base, **{method: lambda *_: answer})
    assert f"In the Facts of Odd, {method}() must give" in str(raised.value)
    assert str(raised.value).endswith(f", not {answer!r}.")


def test_a_mistake_in_the_settings_is_one_message():
    class Validating(Awake):
        class Settings(ProtocolSettings):
            steps: Annotated[int, pydantic.AfterValidator(lambda steps: 6 // steps)] = 1

    class Timing(Awake):
        class Settings(ProtocolSettings):
            steps: int = 1

            def shortest_decision_s(self):
                return 6 / self.steps if self.steps >= 0 else None

    for protocol in (Validating, Timing):
        small(protocol=protocol, steps=2)
        with pytest.raises(ProtocolError, match=r"^The Settings of .* failed: ZeroDivisionError"):
            small(protocol=protocol, steps=0)
    with pytest.raises(InputError, match=r"shortest_decision_s\(\) must give .* not None"):
        small(protocol=Timing, steps=-2)


def test_a_default_that_cannot_be_stored_is_one_message():
    class Weighing(Awake):
        class Settings(ProtocolSettings):
            weight: int = np.int64(3)

    with pytest.raises(ProtocolError, match=r"^The Settings of Weighing failed: .*numpy\.int64"):
        small(protocol=Weighing)


def test_a_property_counts_for_its_value():
    def used_j(**members):
        routing = type("Tree", (Tree,), {"Facts": type("Facts", (Tree.Facts,), members)})
        return run(small(protocol=Awake, routing=routing, **QUICK)).periods["energy_j"].sum()

    as_properties = {
        "bills_report_header": property(lambda _: False),
        "beacons": property(lambda _: 1),
    }
    assert used_j(**as_properties) == used_j(bills_report_header=False)
    assert used_j(**as_properties) < used_j(bills_report_header=True)


def test_facts_that_are_odd_but_harmless_still_run():
    protocols_names = {"solver": "mine", "rows_per_overlap": "many"}
    extremes = {"drain_s": lambda _: np.array(0), "largest_report_bytes": lambda _: np.inf}
    result = run_with(RoutingFacts, **protocols_names, **extremes, __init__=lambda *_: None)
    assert len(result.periods) == 2


def test_sharing_needs_the_label_of_global_knowledge():
    class Sharing(Protocol):
        def start_period(self):
            everyone = self.node.shared(set)
            everyone.add(self.node.id)
            self.node.set_status(Status.ACTIVE if len(everyone) < 4 else Status.SLEEP)

    with pytest.raises(ProtocolError, match="declare knowledge"):
        run(small(protocol=Sharing, **QUICK))
    labelled = type("Labelled", (Sharing,), {"knowledge": "global"})
    assert run(small(protocol=labelled, **QUICK)).periods["active_pct"][0] == 100 * 3 / 48


def test_the_core_knows_no_protocol_by_name():
    """All but the default protocol, the helpers named for ours, and the planner's own command."""
    allowed = {"sim/named_helpers.py", "cli/plan.py", "scenario/plan.py"}
    names = set(BUILT_IN) - {"peco", "planned"}  # These are also the command, and a manifest's key
    for path in (ROOT / "ns3_peco").rglob("*.py"):
        where = str(path.relative_to(ROOT / "ns3_peco"))
        if where in allowed or where.startswith(("protocols/", "paper/")):
            continue
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("ns3_peco.protocols"):
                for each in node.names:
                    imported = (node.module, f"{node.module}.{each.name}")
                    assert "ns3_peco.protocols.registry" in imported, where
            if isinstance(node, ast.Constant) and not where.endswith("presets.py"):
                assert node.value not in names, where
