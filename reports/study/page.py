"""A study's tables and pictures as one page that needs no network."""

from html import escape

import plotly.graph_objects as go
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from models.methods.cnn.image import RATIOS_PER_ROW, YEARS
from models.methods.protocol.result import Curves, RatioImages, Scatter, Study
from reports.study.text import cells, heading, numeric_columns
from reports.templating import templates

# Told apart with any colour blindness; dashes and symbols repeat the distinction in print.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#555555"]
DASHES = ["solid", "dash", "dot", "dashdot", "longdash"]
SYMBOLS = ["circle", "diamond", "square", "cross", "x"]


def study_page(study: Study) -> str:
    template = templates("reports.study").get_template("page.html.jinja")
    charts = [picture for picture in study.pictures if not isinstance(picture, RatioImages)]
    return template.render(
        study=study,
        galleries=[picture for picture in study.pictures if isinstance(picture, RatioImages)],
        charts=[(chart.title, _html(chart, number)) for number, chart in enumerate(charts)],
        plotly=Markup(get_plotlyjs()) if charts else "",
        cells=cells,
        heading=heading,
        numeric_columns=numeric_columns,
        ratios_per_row=RATIOS_PER_ROW,
        years=YEARS,
    )


def _html(chart: Curves | Scatter, number: int) -> Markup:
    traces = _lines(chart) if isinstance(chart, Curves) else _markers(chart)
    figure = go.Figure(traces)
    if chart.diagonal and traces:
        low, high = min(min(trace.x) for trace in traces), max(max(trace.x) for trace in traces)
        line = {"color": "#bbb", "width": 1}
        figure.add_shape(type="line", x0=low, y0=low, x1=high, y1=high, layer="below", opacity=1, line=line)
    figure.update_layout(
        template="simple_white",
        colorway=COLOURS,
        height=420,
        margin={"l": 60, "r": 10, "t": 30, "b": 50},
        showlegend=True,
        legend={"orientation": "h", "y": -0.2, "yanchor": "top"},
        xaxis_title=chart.x_title,
        yaxis_title=chart.y_title,
    )
    config = {"displaylogo": False, "responsive": True}
    html = figure.to_html(full_html=False, include_plotlyjs=False, div_id=f"chart-{number}", config=config)
    return Markup(html)


def _lines(chart: Curves) -> list[go.Scatter]:
    return [
        go.Scatter(
            x=curve.index, y=curve, name=name, mode="lines", line={"dash": DASHES[place % len(DASHES)]}
        )
        for place, (name, curve) in enumerate(chart.curves.items())
    ]


def _markers(chart: Scatter) -> list[go.Scatter]:
    return [
        go.Scatter(
            x=points["x"],
            y=points["y"],
            text=[escape(label, quote=False) for label in points["label"]],  # plotly reads tags in text
            name=f"{group} ({len(points)})",
            mode="markers",
            marker={"symbol": SYMBOLS[place % len(SYMBOLS)], "size": 8, "opacity": 0.75},
        )
        for place, (group, points) in enumerate(chart.points.groupby("group"))
    ]
