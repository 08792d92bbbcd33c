"""peco report."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ns3_peco.cli.campaign_output import show_means
from ns3_peco.cli.output import interruptible, say, show_frame

if TYPE_CHECKING:
    pass


def report(
    folder: Annotated[Path, Argument(metavar="DIR", help="A campaign's folder.")],
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="Where to write. Default: report, in the campaign's folder."),
    ] = None,
    omnet: Annotated[
        bool, Option("--omnet", help="Also export OMNeT++ .sca and .vec files.")
    ] = False,
) -> None:
    """Turn a campaign into statistics, figures and a page."""
    with interruptible("Interrupted."):
        from ns3_peco.campaign.result import CampaignResult
        from ns3_peco.report.tables import as_text

        result = CampaignResult.load(folder)
        page = result.report(out, omnet=omnet)
    show_means(result)
    if not (differences := result.differences()).empty:
        say("\nPaired differences")
        show_frame(as_text(differences, signed=True))
    say(f"\nOpen {page}. The tables and figures are beside it.")
