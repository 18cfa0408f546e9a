"""Times the designer from an edit to the frame that shows the new teeth, in headless Chromium.

python benchmarks/designer.py

Each edit but the first comes while the slower stages of the one before still run, as it does in use. The processor
time is that of the server and its workers, without the browser's.
"""

import shutil
import subprocess
import tempfile
from statistics import median

import psutil
from playwright.sync_api import Page, sync_playwright
from timing import KSHD, Seconds, options

# The design, the key, and the values that it takes in turn.
CASES = [
    ("elliptical", "law.eccentricity", [0.31, 0.32, 0.33, 0.34, 0.29, 0.28, 0.27]),
    ("desktop", "linkage.crank_length", [24.9, 24.8, 24.7, 24.6, 24.5, 24.4, 24.3]),
]
EDIT = """async ([key, value]) => {
    const frame = () => new Promise(requestAnimationFrame);
    const teeth = () => document.querySelector("#drawings:not(.stale) .part")?.getAttribute("d");
    const [field, before, start] = [document.getElementsByName(key)[0], teeth(), performance.now()];
    field.value = value;
    field.dispatchEvent(new Event("change"));
    while (!teeth() || teeth() === before) {
        if (document.getElementById("notice-outcome")) throw new Error(`${key} = ${value} was refused`);
        await frame();
    }
    await frame(); // the one before has now been painted
    return (performance.now() - start) / 1000;
}"""


def processor_time(server: psutil.Process) -> float:
    """Of the server and all that it has started, whether that still runs or has ended."""
    try:
        return sum(sum(each.cpu_times()[:4]) for each in (server, *server.children(recursive=True)))
    except psutil.NoSuchProcess:  # it ended meanwhile, and now counts for its parent
        return processor_time(server)


def edits(page: Page, design: str, key: str, values: list[float]) -> list[Seconds]:
    command = [*KSHD, "edit", design, "--no-browser"]
    with tempfile.TemporaryDirectory() as scratch, psutil.Popen(command, cwd=scratch, stdout=subprocess.PIPE) as server:
        try:
            page.goto(server.stdout.readline().decode().split()[-1])
            page.wait_for_selector("#plots img", timeout=120_000)
            times = []
            for value in values:
                before = processor_time(server)
                times.append(Seconds(page.evaluate(EDIT, [key, value]), processor_time(server) - before))
            return times
        finally:
            server.terminate()
            server.stdout.read()


if __name__ == "__main__":
    repeats = options(__doc__, peers=False).repeats
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--enable-unsafe-swiftshader"]
        # The motion is paused, as without a graphics card the 3D view would take a core for itself.
        page = playwright.chromium.launch(executable_path=chromium, args=flags).new_page(reduced_motion="reduce")
        for design, key, values in CASES:
            walls, processors = zip(*edits(page, design, key, values * repeats), strict=True)
            print(
                f"{design:12}{len(walls)} edits of {key}: median {median(walls):.3f} s, slowest {max(walls):.3f} s; "
                f"median processor time {median(processors):.3f} s",
                flush=True,
            )
