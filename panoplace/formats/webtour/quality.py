"""How panoramas are rendered, declared once for the panel and the flags."""

from __future__ import annotations

from dataclasses import dataclass

from ...core.errors import InputError

WIDTHS = (16, 16384)
SAMPLES = (1, 65536)
LIGHTS = {
    "auto": "Add neutral light if the scene's own leaves half of the cameras in the dark",
    "neutral": "Always add neutral light",
    "scene": "Use only the scene's own light",
}


@dataclass(frozen=True)
class Quality:
    width: int = 4096
    samples: int = 64
    light: str = "auto"

    def __post_init__(self) -> None:
        if not WIDTHS[0] <= self.width <= WIDTHS[1] or self.width % 2:
            raise InputError(
                f"The panorama width is {self.width}. "
                f"Use an even number of pixels from {WIDTHS[0]} to {WIDTHS[1]}."
            )
        if not SAMPLES[0] <= self.samples <= SAMPLES[1]:
            raise InputError(
                f"The sample count is {self.samples}. Use {SAMPLES[0]} to {SAMPLES[1]}."
            )
