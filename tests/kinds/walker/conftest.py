import pytest

from tests.support import model_of


@pytest.fixture(scope="session")
def desktop_model():
    """One analysis for all the tests. Leave it as it is."""
    return model_of("desktop")
