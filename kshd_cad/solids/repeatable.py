"""Takes out of a STEP file (ISO 10303-21) what the kernel writes differently on each run."""

import re
from datetime import UTC, datetime

_END = b"ENDSEC;\nEND-ISO-10303-21;\n"
_HEADER = re.compile(rb"FILE_NAME\(.*?\);", re.DOTALL)
_PRODUCT = re.compile(rb"= PRODUCT\(.*?;(?=\n#\d+ = )", re.DOTALL)
_INSTANCE = re.compile(rb"\n#(\d+) = NEXT_ASSEMBLY_USAGE_OCCURRENCE\(\s*'\d+'(.*?\$\s*\);)", re.DOTALL)
_PRESENTATION = re.compile(rb"\n(#\d+) = MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION")  # of one colour
_REFERENCE = re.compile(rb"#\d+")


def repeatable(data: bytes, epoch: int) -> bytes:
    """The file in ASCII, and dated by the Unix time `epoch`, so that other bytes mean another design."""
    if not data.endswith(_END):  # CadQuery does not report a failed write
        raise OSError("a STEP file was cut short; the temporary folder may be full")
    date = datetime.fromtimestamp(epoch, UTC).strftime("%Y-%m-%dT%H:%M:%S")
    data = _HEADER.sub(f"FILE_NAME('','{date}',(''),(''),'Open CASCADE','kshd-cad','');".encode(), data, count=1)
    return _colors_in_order(_INSTANCE.sub(_renumbered_instance, _PRODUCT.sub(_in_ascii, data)))


def _in_ascii(product: re.Match[bytes]) -> bytes:
    """The kernel writes names in UTF-8, which older readers garble, and may break a line within a letter.

    Apostrophes are coded too, since its own reader takes one before a comma for the end of the name.
    """

    def coded(letters: re.Match[str]) -> str:
        code = letters[0].replace("''", "'").encode("utf-16-be").hex().upper()
        return f"\\X2\\{code}\\X0\\"

    def quoted(name: re.Match[str]) -> str:
        return "'" + re.sub(r"(?:[^ -~]|'')+", coded, name[1]) + "'"

    return re.sub(r"'((?:[^']|'')*)'", quoted, product[0].replace(b"\n", b"").decode()).encode()


def _renumbered_instance(instance: re.Match[bytes]) -> bytes:
    """The kernel counts on from the instances in the process's earlier files. The record's own number serves too."""
    number, rest = instance.groups()
    return b"\n#%s = NEXT_ASSEMBLY_USAGE_OCCURRENCE('%s'%s" % (number, number, _on_one_line(rest))


def _on_one_line(records: bytes) -> bytes:
    return re.sub(rb"\n *", b"", records)


def _colors_in_order(data: bytes) -> bytes:
    """Sort the records of the colours, which end the file. The kernel orders them by their addresses in memory."""
    presentations = _PRESENTATION.findall(data)
    start = data.index(b"\n%s = " % presentations[0]) + 1
    records: dict[bytes, bytes] = dict(re.findall(rb"(#\d+) = (.*?);", _on_one_line(data[start:])))
    numbers = iter(records)
    renumbered: dict[bytes, bytes] = {}

    def visit(old: bytes) -> None:
        if old in records and old not in renumbered:
            renumbered[old] = next(numbers)
            for reference in _REFERENCE.findall(records[old]):
                visit(reference)

    # A presentation's last reference is to a record of its own part, which has the same number on each run.
    for presentation in sorted(presentations, key=lambda old: _REFERENCE.findall(records[old])[-1]):
        visit(presentation)
    colors = b"".join(b"%s = %s;\n" % (old, records[old]) for old in renumbered)
    return data[:start] + _REFERENCE.sub(lambda old: renumbered.get(old[0], old[0]), colors) + _END
