"""The theme and helpers that all charts share, and the `Chart` that a page embeds."""

import html
import json
from dataclasses import dataclass, field
from typing import Any

import plotly.graph_objects as go
from django_stubs_ext import StrOrPromise

# Told apart by people with colour blindness, and each at least 3:1 against white.
BLUE, ORANGE, GREEN, PURPLE, RED = "#0b5cad", "#c25400", "#1b7a55", "#7a4fa3", "#b3261e"
INK, GREY, GRID = "#1c2733", "#5c6773", "#e6eaee"
BLUE_WASH, GREEN_WASH = "rgba(11,92,173,0.13)", "rgba(27,122,85,0.12)"
GREY_WASH = "rgba(92,103,115,0.10)"


@dataclass(frozen=True)
class Chart:
    name: str  # unique within a page
    title: StrOrPromise
    reading: StrOrPromise  # what to see in it, in a line; also its text for screen readers
    figure: go.Figure = field(repr=False)

    @property
    def data(self) -> Any:
        return json.loads(self.figure.to_json())


def escape_text(text: object) -> str:
    """Plotly reads tags in labels, so people's own words must be escaped."""
    return html.escape(str(text), quote=False)


def _title(text: object) -> dict[str, Any]:
    return {"text": escape_text(text), "font": {"size": 13, "color": GREY}}


def figure(x_title: object, y_title: object) -> go.Figure:
    axis = {
        "gridcolor": GRID,
        "linecolor": GREY,
        "zeroline": False,
        "automargin": True,
        "rangemode": "tozero",
        "fixedrange": True,  # a finger on a chart scrolls the page
        "exponentformat": "SI",
        "minexponent": 4,
    }
    return go.Figure(
        layout={
            "template": {},
            "font": {"family": "system-ui, sans-serif", "size": 13, "color": INK},
            "margin": {"l": 8, "r": 14, "t": 30, "b": 8},
            "paper_bgcolor": "white",
            "plot_bgcolor": "white",
            "hovermode": "x unified",
            "legend": {
                "orientation": "h",
                "traceorder": "normal",
                "yref": "container",
                "y": 0,
                "yanchor": "bottom",
            },
            "showlegend": True,
            "xaxis": axis | {"title": _title(x_title), "hoverformat": ",.4~r"},
            "yaxis": axis | {"title": _title(y_title), "hoverformat": ",.4~r"},
        }
    )


def add_line(target: go.Figure, x: Any, y: Any, name: object, colour: str, **line: object) -> None:
    target.add_scatter(
        x=list(map(float, x)),
        y=list(map(float, y)),
        name=escape_text(name),
        mode="lines",
        line={"color": colour, "width": 2.5} | line,
    )


def add_band(target: go.Figure, x: Any, lower: Any, upper: Any, name: object, shape: str) -> None:
    edge = {"x": list(map(float, x)), "mode": "lines", "hoverinfo": "skip"}
    line = {"width": 0, "shape": shape}
    target.add_scatter(y=list(map(float, lower)), line=line, showlegend=False, **edge)
    target.add_scatter(
        y=list(map(float, upper)),
        line=line,
        name=escape_text(name),
        fill="tonexty",
        fillcolor=BLUE_WASH,
        **edge,
    )


def shade(target: go.Figure, start: float, end: float, name: object) -> None:
    """Marks a stretch of the x axis, and names it at its top."""
    label = {
        "text": escape_text(name),
        "textposition": "top center",
        "font": {"size": 12, "color": GREY},
    }
    area = {"x0": start, "x1": end, "y0": 0, "y1": 1, "yref": "paper", "label": label}
    target.add_shape(type="rect", layer="below", fillcolor=GREY_WASH, line={"width": 0}, **area)


def add_dots(
    target: go.Figure, x: Any, y: Any, name: object, colour: str, symbol: str, faint: bool = False
) -> None:
    target.add_scatter(
        x=list(map(float, x)),
        y=list(map(float, y)),
        name=escape_text(name),
        mode="markers",
        marker={"color": colour, "size": 4 if faint else 7, "symbol": symbol},
    )
    target.update_layout(hovermode="closest")


def ranking(x_title: object, labels: list[str], row_height: int) -> go.Figure:
    """Bars from the top down, whose lengths the caller sets. `labels` are markup."""
    target, rows = figure(x_title, ""), list(range(len(labels)))
    hover = "%{x:,.0f}<extra></extra>"
    target.add_bar(y=rows, orientation="h", marker_color=BLUE, hovertemplate=hover)
    target.update_yaxes(
        tickvals=rows,
        ticktext=[f"{label} " for label in labels],
        range=[len(rows) - 0.5, -0.5],
        showgrid=False,
    )
    target.update_layout(showlegend=False, hovermode="closest", height=90 + row_height * len(rows))
    return target


def shorten_label(name: object) -> str:
    text = str(name)
    return escape_text(text if len(text) <= 22 else f"{text[:21]}…")


def add_point(
    target: go.Figure, x: float, y: float, name: object, colour: str, symbol: str = "circle"
) -> None:
    target.add_scatter(
        x=[x],
        y=[y],
        name=escape_text(name),
        mode="markers",
        cliponaxis=False,
        marker={
            "color": colour,
            "size": 13,
            "symbol": symbol,
            "line": {"color": "white", "width": 2},
        },
    )
