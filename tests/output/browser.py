"""Pages in headless Chromium."""

import io
import shutil
from contextlib import contextmanager

import numpy as np
from PIL import Image
from playwright.sync_api import sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")


@contextmanager
def offline_page(width, height):
    """A page whose views start paused, and which must meet no error and ask nothing of the network."""
    problems = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=CHROMIUM, args=["--disable-background-networking", "--enable-unsafe-swiftshader"]
        )
        page = browser.new_page(offline=True, viewport={"width": width, "height": height}, reduced_motion="reduce")
        page.set_default_timeout(180_000)
        page.on("console", lambda message: message.type == "error" and problems.append(message.text))
        page.on("pageerror", problems.append)
        page.on("requestfailed", lambda request: problems.append(request.url))
        yield page
        browser.close()
    assert problems == []


def seen(element):
    """The `(rows, columns, 3)` pixels of an element, once it has been painted."""
    element.evaluate("() => new Promise(requestAnimationFrame)")
    return np.array(Image.open(io.BytesIO(element.screenshot())).convert("RGB"), int)
