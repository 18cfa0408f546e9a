"""OLD."""

from kshd_cad.making.duty import Duty, peak_and_reversal

__all__ = ["Duty", "peak_and_reversal"]
