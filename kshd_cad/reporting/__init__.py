"""The findings that several kinds share, each made from the result of a calculation. Private."""
