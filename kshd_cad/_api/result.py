"""What a run returns."""

import re
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Any

from kshd_cad.model import wording

_FILE_LINK = re.compile(r'<a [^>]*?href="(?!#|\w+:)[^>]*>(.*?)</a>', re.DOTALL)


@dataclass(frozen=True)
class Result:
    """The files that a run wrote to `folder`, as its `manifest` describes them."""

    folder: Path
    manifest: dict[str, Any] = field(repr=False)

    @property
    def passed(self) -> bool:
        """Whether every check passed. Warnings do not count."""
        return bool(self.manifest["passed"])

    @property
    def figures(self) -> dict[str, float]:
        """Numbers by name, with the unit in the name."""
        return dict(self.manifest["figures"])

    @property
    def checks(self) -> list[dict[str, Any]]:
        """Each with its `name`, `value`, `limit`, `unit`, `passed` and `detail`."""
        return list(self.manifest["checks"])

    @property
    def warnings(self) -> list[str]:
        """Sentences about what passed its checks but may disappoint, such as a mesh that may bind."""
        return list(self.manifest.get("warnings", []))

    def _repr_html_(self) -> str:
        """In Jupyter, show the report, or else the verdict, the figures and the warnings."""
        report = self.folder / "report.html"
        if report.name in self.manifest["files"] and report.is_file():
            place = f"<p>The files are in <code>{escape(str(self.folder))}</code>.</p>"
            return _framed(report.read_text(encoding="utf-8")) + place
        rows = "".join(
            f'<tr title="{escape(name)}"><td>{escape(words)}</td><td>{amount}</td><td>{escape(basis)}</td></tr>'
            for name, words, amount, basis in wording.figure_texts(self.manifest, self.figures)
        )
        verdict = f"{escape(self.manifest['name'])}: {wording.verdict(self.manifest)}"
        warnings = "".join(f"<p>Warning: {escape(warning)}</p>" for warning in self.warnings)
        return f"<table><caption>{verdict}</caption>{rows}</table>{warnings}"


def _framed(report: str) -> str:
    """Put the report in a frame that holds its text, since a notebook's server may not serve its folder.

    Such a frame resolves links against the notebook's address. So it gets a base of its own, for
    the links within the page, and the links to files become plain text.
    """
    page = _FILE_LINK.sub(r"\1", report).replace("<head>", '<head><base href="about:srcdoc">', 1)
    return f'<iframe srcdoc="{escape(page)}" style="width: 100%; height: 44rem; border: 0"></iframe>'
