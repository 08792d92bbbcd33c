"""peco protocols."""

import inspect
import json
from typing import Annotated, Any

from typer import Argument

from ns3_peco.cli.output import complain, say, show_table
from ns3_peco.errors import PecoError


def protocols(
    name: Annotated[
        str | None, Argument(help="Only this one. It may be your own: module:Class, or a .py file.")
    ] = None,
) -> None:
    """List the protocols and routings, with their settings."""
    from ns3_peco.scenario.options import FINDERS, kind_of

    if name:
        finder = FINDERS[kind_of(name)]
        _describe(finder.name_of(name), finder.find(finder.name_of(name)))
        return
    for kind, finder in FINDERS.items():
        say(f"For --{kind}:\n")
        for each in finder.names():
            try:
                _describe(each, finder.find(each))
            except PecoError as error:
                complain(f"Warning: {error}")  # One broken plug-in should not hide the rest


def _describe(name: str, plug_in: Any) -> None:
    from ns3_peco.figures.labels import marked
    from ns3_peco.node.guards import stored_defaults

    headline = inspect.cleandoc(plug_in.__doc__ or "").partition("\n")[0]
    say(f"{marked(name, plug_in.knowledge or '')}: {headline}")
    if plug_in.Facts.citation:
        say(f"  From: {plug_in.Facts.citation}")
    defaults = stored_defaults(plug_in)
    rows = [
        [
            f"  {key}",
            json.dumps(defaults[key]).strip('"') if key in defaults else "required",
            field.description or "",
        ]
        for key, field in plug_in.Settings.model_fields.items()
    ]
    show_table(None, rows or [["  no settings"]])
    say()
