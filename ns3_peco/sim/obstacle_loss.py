"""A field's obstacles, as ns-3's radios feel them."""

from numbers import Real
from typing import Any

from ns3_peco.coverage.field import Field
from ns3_peco.coverage.ground import edges_within
from ns3_peco.coverage.shapes import as_geometry
from ns3_peco.errors import InputError
from ns3_peco.sim.native import ns3


def obstacle_loss(field: Field, loss_db: float) -> Any:
    """An ns-3 PropagationLossModel, which takes this much for each obstacle that a signal crosses."""
    if not isinstance(field, Field) or not field.obstacles:
        raise InputError("obstacle_loss needs a Field that has obstacles.")
    if not (isinstance(loss_db, Real) and 0 <= loss_db <= 1000):
        raise InputError(f"An obstacle's loss must be from 0 to 1000 dB, not {loss_db!r}.")
    model = ns3().peco.ObstacleLossModel.Make(float(loss_db))
    for obstacle in field.obstacles:
        model.AddObstacle(edges_within(as_geometry(obstacle)).ravel().tolist())
    return model
