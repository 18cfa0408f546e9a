import subprocess
import sys

import pytest

# The worker is the test's own child, so its `os.getppid` never changes. That is how Windows shows a dead parent.
WORKER = """
import sys, time
from kshd_cad.solids.worker import start_worker
start_worker(int(sys.argv[1]))
print("started", flush=True)
time.sleep(100)
"""


@pytest.mark.parametrize("is_reaped", [True, False])
def test_a_worker_ends_with_the_process_that_it_works_for(is_reaped):
    with (
        subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as parent,
        subprocess.Popen([sys.executable, "-c", WORKER, str(parent.pid)], stdout=subprocess.PIPE) as worker,
    ):
        assert worker.stdout.readline().strip() == b"started"
        with pytest.raises(subprocess.TimeoutExpired):
            worker.wait(0.4)
        parent.kill()
        if is_reaped:
            parent.wait()
        assert worker.wait(60) != 0
