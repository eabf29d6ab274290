"""The method of a report, with the references of what it used."""

from groundrisk_cli.features.assess.saved import SavedResults
from groundrisk_cli.output.html import look
from groundrisk_cli.physics.descents.table import MODELS

_REFERENCES = (
    "A. la Cour-Harbo, Quantifying risk of ground impact fatalities for small unmanned aircraft. Journal of "
    "Intelligent & Robotic Systems, 2019. doi:10.1007/s10846-018-0853-1",
    "A. la Cour-Harbo, Ground impact probability distribution for small unmanned aircraft in ballistic descent. "
    "ICUAS, 2020. doi:10.1109/ICUAS48674.2020.9213990",
    "P. Wu and R. Clothier, The development of ground impact models for the analysis of the risks associated with "
    "unmanned aircraft operations over inhabited areas. PSAM11 and ESREL, 2012.",
    "G. Avanzini and D. S. Martinez, Risk assessment in mission planning of uninhabited aerial vehicles. Journal of "
    "Aerospace Engineering, 2019. doi:10.1177/0954410018811196",
    "C. W. Lum, K. Gauksheim, T. Kosel and T. McGeer, Assessing and estimating risk of operating unmanned aerial "
    "systems in populated areas, 2011.",
    "JARUS, SORA 2.5, Annex F: the critical area.",
)


def method(saved: SavedResults) -> list[str]:
    summary, resolution = saved.summary, saved.summary["resolution"]
    command = summary["command"] + " --report"
    return [
        look.paragraph(
            "At each moment, an event's fatalities per hour are its rate times the mean, over its possible "
            "impacts, of: "
            "population density x share exposed x lethal area x probability of death [1]. Events add up, and the "
            "mission's figure is the mean over its time. The lethal areas named jarus, avanzini and lum are those of "
            "[6], [4] and [5]."
        ),
        look.bullets(f"{name}: {MODELS[event['model']].description}." for name, event in summary["events"].items()),
        look.paragraph(
            "Individual risk is the probability that an unprotected person who stays at a place is killed. "
            "The F-N curve "
            "takes the deaths of one crash as Poisson around that impact's expectation [3]. Mid-air "
            "collision, break-up "
            "and fire are not modelled, and people are only where the data puts them. The manual's page on "
            "models lists "
            "each departure from the papers."
        ),
        f'<ol class="note">{"".join(f"<li>{look.text(each)}</li>" for each in _REFERENCES)}</ol>',
        look.paragraph(
            f"Worked out by groundrisk {summary['version']}, with {resolution['draws']:,} draws a footprint "
            "and a sample "
            f"every {resolution['spacing']:.3g} m. To repeat it:"
        ),
        f"<p><code>{look.text(command)}</code></p>",
    ]
