"""Libraries that only an optional extra installs."""

from importlib import import_module

from kshd_cad._errors import KshdError


def require(library: str, extra: str, purpose: str) -> None:
    try:
        import_module(library)
    except ImportError as error:
        raise KshdError(
            f"{purpose} needs {library} ({error}). Install it with: pip install {library}; "
            f'or, in a clone of kshd-cad: pip install ".[{extra}]"'
        ) from None
