"""One firm's verdict as a notebook shows it."""

from reports.plain_text import without_controls
from reports.sentences import verdict
from reports.sentences.scores import model_lines
from reports.templating import templates
from reports.terminal.check import Checked
from reports.words import Words

# A notebook may drop a style sheet, so the template styles each element. These suit light and dark themes.
COLOURS = {"distress": "#c62828", "high": "#e65100", "watch": "#b58900", "clear": "#2e7d32"}
COLOURS |= {"petitioned": COLOURS["distress"], "warned": COLOURS["watch"]}
GREY = "#757575"


def firm_html(checked: Checked, t: Words) -> str:
    template = templates("reports.notebook").get_template("firm.html.jinja")
    colour = COLOURS.get(checked.verdict.grade, GREY)
    page = template.render(
        checked=checked, verdict=checked.verdict, colour=colour, say=verdict, model_lines=model_lines, t=t
    )
    return without_controls(page)
