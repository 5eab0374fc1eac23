"""The operator's drift report: what the site's drift page says, as one file in the home."""

from reports.drift.summary import DriftSummary
from reports.public import PublicWords
from reports.standalone import standalone_page
from reports.templating import templates
from wording import Language


def drift_report(drift: DriftSummary, annex: str | None, first: Language) -> bytes:
    """`annex` is the address of Evidently's charts, if there are any."""
    template = templates("reports.drift", is_public=True).get_template("report.html.jinja")

    def version(language: Language) -> tuple[str, str]:
        t = PublicWords(language)
        return drift.title(t), template.render(drift=drift, annex=annex, t=t)

    return standalone_page(version, first)
