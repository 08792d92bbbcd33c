"""Work that `peco run` leaves out of its start, since that is nearly all of a short run."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


def skip_descriptions() -> None:
    """Settings that are defined after this have no descriptions, which a run never shows.

    Pydantic would find them by parsing the source of every class of settings.
    """
    from ns3_peco.settings import Settings

    Settings.model_config["use_attribute_docstrings"] = False


@contextmanager
def sparing_the_collector() -> Iterator[None]:
    """For imports, whose many objects last until the exit and so need never be visited."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
