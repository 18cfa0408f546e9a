"""Planetary trains with brakes and clutches, such as the zero-radius steering mechanism."""
