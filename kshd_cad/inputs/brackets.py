"""Finds the bracket at fault in a formula or a value that could not be read."""

_OPENERS = {")": "(", "]": "[", "}": "{"}


def bracket_fault(text: str) -> str:
    """What is wrong with the brackets, as a predicate of the text, or nothing if they pair up."""
    opened: list[int] = []
    for place, sign in enumerate(text):
        if sign in _OPENERS.values():
            opened.append(place)
        elif sign in _OPENERS:
            if not opened:
                return f"has a closing bracket {sign} at character {place + 1} that was never opened"
            if text[opened[-1]] != _OPENERS[sign]:
                break
            opened.pop()
    return f"has an unclosed bracket {text[opened[-1]]} at character {opened[-1] + 1}" if opened else ""
