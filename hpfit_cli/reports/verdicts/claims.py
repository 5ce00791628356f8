"""Each paper's claims, from its abstract, its results and its conclusions."""

from hpfit_cli.reports.verdicts import (
    bertsimas_mazumder,
    brooks_chinneck,
    brooks_chinneck_quantiles,
    sudermann_merx_rebennack,
    vakili_schmitt,
    zioutas,
)
from hpfit_cli.reports.verdicts.evidence import Paper

PAPERS = {
    "Brooks and Chinneck (2023)": Paper(
        [*brooks_chinneck.CLAIMS, *brooks_chinneck_quantiles.CLAIMS]
    ),
    "Bertsimas and Mazumder (2014)": Paper(bertsimas_mazumder.CLAIMS),
    "Vakili and Schmitt": Paper(vakili_schmitt.CLAIMS, vakili_schmitt.FINDINGS),
    "Sudermann-Merx and Rebennack (2021)": Paper(
        sudermann_merx_rebennack.CLAIMS, sudermann_merx_rebennack.FINDINGS
    ),
    "Zioutas, Chatzinakos, Nguyen and Pitsoulis": Paper(zioutas.CLAIMS, zioutas.FINDINGS),
}
