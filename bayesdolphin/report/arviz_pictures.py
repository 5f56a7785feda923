"""ArviZ's own plots, as pictures."""

import warnings
from dataclasses import dataclass
from typing import Any

import arviz_plots
import matplotlib.pyplot as plt
import xarray as xr
from matplotlib.figure import Figure

from bayesdolphin.report.images import (
    PNG,
    as_png,
    data_address,
    enlarged_to_fit,
    settle_layout,
    standing_alone,
)
from bayesdolphin.report.parts import Image, Key, Picture

_DOTS_PER_INCH = 90


@dataclass(frozen=True)
class _Dense:
    """A figure with so many points that a page holds it as pixels."""

    figure: Figure

    def for_page(self) -> str:
        with warnings.catch_warnings(action="ignore"):
            return data_address(as_png(self.figure, _DOTS_PER_INCH), PNG)

    def with_legend(self, key: Key) -> Image:
        with warnings.catch_warnings(action="ignore"):
            return standing_alone(self.figure, key)

    def as_figure(self, key: Key) -> Figure:
        return enlarged_to_fit(self.figure, key)


def arviz_picture(
    plot: str, tree: xr.DataTree, caption: str, size: tuple[float, float], **options: Any
) -> Picture | str:
    """The plot of that name; or why not, as when there are too few distinct draws."""
    already_open = set(plt.get_fignums())
    options["figure_kwargs"] = {"figsize": size, "layout": "constrained"}
    try:
        with warnings.catch_warnings(action="ignore"), plt.ioff():
            drawn = getattr(arviz_plots, plot)(tree, backend="matplotlib", **options)
            figure = drawn.viz["figure"].item()
            figure.set_dpi(_DOTS_PER_INCH)
            settle_layout(figure)
    except (ValueError, ZeroDivisionError) as error:
        return f"ArviZ could not draw this plot ({error}). {caption}"
    finally:
        for number in set(plt.get_fignums()) - already_open:
            plt.close(number)
    return Picture(_Dense(figure), f"{caption} (ArviZ)", is_wide=size[0] > 6)
