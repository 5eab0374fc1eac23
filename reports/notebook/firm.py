"""One firm's verdict as a notebook shows it."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from reports.plain_text import without_controls
from reports.sentences import verdict
from reports.sentences.scores import model_lines
from reports.terminal.check import Checked
from reports.words import Words

# A notebook may drop a style sheet, so the template styles each element. These suit light and dark themes.
COLOURS = {"distress": "#c62828", "high": "#e65100", "watch": "#b58900", "clear": "#2e7d32"}
GREY = "#757575"


def firm_html(checked: Checked, t: Words) -> str:
    environment = Environment(
        loader=PackageLoader(__name__, ""), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    page = environment.get_template("firm.html.jinja").render(
        checked=checked,
        verdict=checked.verdict,
        colour=COLOURS.get(checked.verdict.grade, GREY),
        say=verdict,
        model_lines=model_lines,
        t=t,
    )
    return without_controls(page)
