"""The walker's press fits as its sizing and its prediction as built see them."""

import numpy as np

from tests.support import model_of


def test_open_posts_grow_until_their_pegs_have_the_safety_factor():
    model = model_of("mini", {"loads.safety_factor": 1.5})
    assert model.figures["safety_factor"] >= 1.5
    assert any("sizes.post_diameter" in note and "press fits" in note for note in model.notes)


def test_the_laden_bounce_is_for_a_payload_that_the_walker_bears_and_few_builds_bind():
    figures = model_of("desktop", {"print.material": "nylon"}).figures
    assert figures["built_payload_kg"] <= figures["payload_limit_kg"] + 1e-9
    assert figures["built_binding_percent"] <= 5


def test_a_rib_is_as_wide_as_the_nozzle_s_line():
    parts = model_of("cam", {"print.nozzle": 0.8}).assembly.parts
    crests = np.array([rib.corners[1] for part in parts for rib in part.shape.ribs])
    np.testing.assert_allclose(np.linalg.norm(crests[:, 0] - crests[:, 1], axis=1), 0.8)
