"""The KShD walking wheel. Private."""
