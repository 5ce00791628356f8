"""Each paper's claims, from its abstract, its results and its conclusions."""

from hpfit_cli.reports.verdicts import (
    bertsimas_mazumder,
    brooks_chinneck,
    sudermann_merx_rebennack,
    vakili_schmitt,
    zioutas,
)

CLAIMS = {
    "Brooks and Chinneck (2023)": brooks_chinneck.CLAIMS,
    "Bertsimas and Mazumder (2014)": bertsimas_mazumder.CLAIMS,
    "Vakili and Schmitt": vakili_schmitt.CLAIMS,
    "Sudermann-Merx and Rebennack (2021)": sudermann_merx_rebennack.CLAIMS,
    "Zioutas, Chatzinakos, Nguyen and Pitsoulis": zioutas.CLAIMS,
}
