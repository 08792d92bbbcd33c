"""Whether a protocol has the time that it needs to decide, and reports the time to travel."""

from ns3_peco import limits
from ns3_peco.coverage.field import Field
from ns3_peco.errors import InputError
from ns3_peco.node.guards import needed_decision_s
from ns3_peco.node.protocol import ProtocolSettings
from ns3_peco.node.relays import timetable
from ns3_peco.node.routing import RoutingFacts, Window


def drift_allowance_s(period_s: float, drift_ppm: float) -> float:
    """The latest that a protocol can begin: clocks part by twice the drift, and the guard is as long."""
    return 4 * drift_ppm * 1e-6 * period_s


def check_timing(
    period_s: float, decision_s: float, settings: ProtocolSettings, drift_ppm: float
) -> None:
    if decision_s >= period_s:
        raise InputError(
            f"The decision time ({decision_s:g} s) must be shorter than the period ({period_s:g} s)."
        )
    needed_s, drift_s = needed_decision_s(settings), drift_allowance_s(period_s, drift_ppm)
    if decision_s < needed_s + drift_s or decision_s <= drift_s:
        and_drift = f", and the clocks' drift {drift_s:.3g} s more" if drift_s else ""
        raise InputError(
            f"The decision time ({decision_s:g} s) is too short: with its present settings the "
            f"protocol needs {needed_s:g} s{and_drift}."
        )


def relay_search_s(field: Field, comm_range_m: float, period_s: float, drift_ppm: float) -> float:
    """What wake_relays takes from the end of the decision time."""
    guard_s = drift_allowance_s(period_s, drift_ppm) / 2
    return timetable(field, comm_range_m, guard_s).ends_at_s


def check_time_for_relays(
    period_s: float,
    decision_s: float,
    settings: ProtocolSettings,
    drift_ppm: float,
    search_s: float,
) -> None:
    needed_s = needed_decision_s(settings) + drift_allowance_s(period_s, drift_ppm)
    if decision_s - search_s <= needed_s:
        raise InputError(
            f"The decision time ({decision_s:g} s) is too short: wake_relays takes its last "
            f"{search_s:.3g} s, and the protocol needs more than {needed_s:.3g} s before that."
        )


def check_window(
    window: Window, routing: RoutingFacts, name: str, period_s: float, decision_s: float
) -> None:
    largest = routing.largest_report_bytes()
    if largest and window.report_bytes > largest:
        raise InputError(
            f"{name} sends a report in one frame, so report_bytes can be {largest} at most."
        )
    if decision_s + window.length_s >= period_s:
        raise InputError(
            f"Deciding ({decision_s:g} s) and reporting ({window.length_s:g} s with "
            f"set-up) do not fit in a period of {period_s:g} s."
        )
    if not 1 <= window.reporting_s / window.interval_s <= limits.REPORTS:
        raise InputError(
            f"report_window_s must hold from 1 to {limits.REPORTS:,} of report_interval_s."
        )
