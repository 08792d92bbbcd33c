"""What a campaign gives its caller."""

import os
from pathlib import Path

from ns3_peco.results.campaign_runs import CampaignRuns


class CampaignResult(CampaignRuns):
    """`runs` has a row for each finished run, and `failures` one for each that failed."""

    def report(self, folder: str | os.PathLike[str] | None = None, *, omnet: bool = False) -> Path:
        """Writes tables, figures and report.html, by default to `report` in the campaign's folder.

        With `omnet`, also a .sca and a .vec file for each run. Returns the page's path.
        """
        from ns3_peco.report.campaign_report import write_report  # Matplotlib is slow to import

        return write_report(self, Path(folder) if folder else self.folder / "report", omnet)
