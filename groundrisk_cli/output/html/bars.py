"""The rows of a bar chart. The macro `bar_chart` draws them."""

from dataclasses import dataclass

from groundrisk_cli.output.numbers import percent


@dataclass(frozen=True, kw_only=True)
class Bar:
    """A bar on a track, with a label before it and a number after it."""

    label: str
    start: float = 0.0  # as a share of the track, from its left end
    end: float
    colour: str
    number: str  # as it is shown

    @property
    def style(self) -> str:
        """Its place and colour, in CSS."""
        return (
            f"margin-left:{100 * self.start:.1f}%;width:{100 * (self.end - self.start):.1f}%;background:{self.colour}"
        )


def share_bar(label: str, share: float, colour: str) -> Bar:
    """A bar for a share from 0 to 1, which is shown in percent."""
    return Bar(label=label, end=share, colour=colour, number=percent(share))
