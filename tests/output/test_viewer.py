"""The web viewer in a browser, held against the renderer that needs none."""

from dataclasses import replace

import numpy as np
import pytest
from manifold3d import Manifold
from playwright.sync_api import expect

from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.model.instance import placement_matrix
from kshd_cad.output.render import Item, View, frame_of, render
from kshd_cad.output.scene import Body, Scene
from kshd_cad.output.viewer import viewer_html
from tests.output.browser import CHROMIUM, offline_page, seen

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on the PATH")

CAPTION = "</script><b>on a crank"
CUBE = Mesh.of(Manifold.cube((10, 10, 10), center=True))
COVER = Item(CUBE, np.diag([2, 2, 2, 1]), "#8080ff", is_sheer=True)
CRANK = Body("crank", [Item(CUBE, placement_matrix(30), "#ff0000")], placement_matrix(0, 0, np.radians([0, 90, 180])))
FRAME = Body("frame", [COVER, Item(CUBE, np.eye(4), "#00ff00")], np.eye(4)[None])
SCENE = Scene([CRANK, FRAME], 0.02, np.zeros((1, 3)), 120, View(20, 50, "z"), "turning", CAPTION)


@pytest.fixture(scope="module")
def opened():
    with offline_page(800, 440) as page:
        yield page


@pytest.fixture
def page(opened, tmp_path):
    standing = replace(SCENE, bodies=[FRAME], title="standing")
    path = tmp_path / "viewer.html"
    path.write_text(viewer_html([standing, standing, SCENE, SCENE], "turning"), encoding="utf-8")
    opened.goto(path.as_uri())
    return opened


def spots(pixels, channel):
    """The pixels in which one colour prevails, as complex points with Y down."""
    rows, columns = np.nonzero(2 * pixels[..., channel] - pixels.sum(axis=2) > 20)
    return columns + 1j * rows


def crank(pixels):
    """From the middle of the green cube, which lies under the cover, to that of the red one."""
    return spots(pixels, 0).mean() - spots(pixels, 1).mean()


def test_a_body_stands_where_the_renderer_has_it_even_between_frames(page):
    for share in (0, 0.25, 1):
        page.get_by_label("Time").fill(str(share))
        items = replace(SCENE, bodies=[replace(CRANK, poses=placement_matrix(0, 0, [np.pi * share])), FRAME]).at(0)
        view = SCENE.view.matrix
        drawn = np.array(render(items, view, (200, 200), frame_of(items, view), 1), int)
        assert abs(np.angle(crank(seen(page.locator("canvas").first)) / crank(drawn), deg=True)) < 3


def test_both_panes_orbit_zoom_pan_and_reset_together(page):
    other = page.locator("canvas").last
    before = seen(other)

    def drag(across):
        page.mouse.move(200, 200)
        page.mouse.down()
        page.mouse.move(200 + across, 200)
        page.mouse.up()

    drag(450)  # half a turn
    assert abs(np.angle(-crank(seen(other)) / crank(before), deg=True)) < 3
    page.mouse.dblclick(200, 200)
    assert (seen(other) == before).all()
    page.keyboard.down("Shift")
    drag(40)
    page.keyboard.up("Shift")
    assert spots(seen(other), 1).mean() - spots(before, 1).mean() == pytest.approx(40, abs=3)
    page.mouse.wheel(0, -200)
    assert len(spots(seen(other), 1)) > 1.5 * len(spots(before, 1))


def test_it_plays_pauses_and_turns_to_another_scene(page):
    expect(page.locator("figcaption").first).to_have_text(CAPTION)
    page.get_by_role("button", name="Play").click()
    expect(page.locator("output")).not_to_have_text("0.0 s", timeout=60_000)
    page.get_by_role("button", name="Pause").click()
    page.get_by_label("Scene").select_option("standing")
    pixels = seen(page.locator("canvas").first)
    assert len(spots(pixels, 0)) == 0 < len(spots(pixels, 1))
    assert page.locator("output").inner_text() == "0.0 s"
