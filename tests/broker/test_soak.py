"""A seeded script of kills, freezes and cuts never changes a digest.

CI plays a short slice. SOAK_DISRUPTIONS and SOAK_SEED ask for more: see docs/distributed.md.
"""

import json
import os
import random
import re
import signal
import time
from collections import Counter
from itertools import count

import psutil
import pytest

from .rig import digest_of, until

DISRUPTIONS = int(os.environ.get("SOAK_DISRUPTIONS", 8))
SEED = int(os.environ.get("SOAK_SEED", 1))
ROUNDS = 5
"""Of every kind of disruption in one run, which replaces each of its children only five times."""
LAST_S = 2100
"""Later than this a run might end before it could be seen to recover."""

BUSY_LINE = """\
duration: 40 min
network:
  sections:
    - {id: s1, from: a, to: b, length: 600 m}
    - {id: s2, from: b, to: c, length: 500 m, signalling: k2}
    - {id: s3, from: c, to: d, length: 700 m}
services:
  - {id: up, route: [a, b, c, d], first: 0 s, last: 38 min, every: 5 min}
  - {id: down, route: [d, c, b, a], first: 1 min, last: 38 min, every: 5 min}
random_faults:
  - {do: leak, ohms: 100000 ohm, every: 10 s, for: 5 s}
"""
STAMP = re.compile(rb'\{"t":([\d.]+),"sender"')


class Victim:
    """One run with two child workers, on a broker of its own behind a cable."""

    def __init__(self, broker, cable, launch, scenario, chance):
        self.t = 0.0
        """The latest simulated time at which an agent has been seen to publish."""
        self._chance = chance
        self.broker = broker
        self._cable = cable(broker, on_packet=self._watch)
        options = ("--json", "--workers", 2, "--speed", 50, "--patience", 80)
        self.run = launch(self._cable.url, "run", scenario, *options)

    def _watch(self, packet, upward):
        if upward and (stamp := STAMP.search(packet)):
            self.t = max(self.t, float(stamp[1]))
        return packet

    def await_progress(self):
        """Wait until all three processes are connected, and the run breaks new ground."""

        def alive():
            assert self.run.process.poll() is None, self.run.stderr
            return True

        until(lambda: alive() and len(self._cable.connections) == 3, "every connection")
        before = self.t
        until(lambda: alive() and self.t > before, "the run to go on")

    def kill_a_worker(self):
        child = self._chance.choice(self.run.children())
        child.kill()
        until(lambda: not child.is_running(), "the worker to end")

    def kill_the_broker(self):
        self.broker.kill()
        time.sleep(self._chance.uniform(0, 0.3))
        self.broker.start()

    def freeze_a_worker(self):
        self._freeze(self._chance.choice(self.run.children()))

    def freeze_the_coordinator(self):
        self._freeze(psutil.Process(self.run.process.pid))

    def freeze_the_broker(self):
        self._freeze(psutil.Process(self.broker.process.pid))

    def cut_one_connection(self):
        self._cable.cut(self._chance.choice(self._cable.connections))

    def cut_every_connection(self):
        self._cable.mend()

    def lose_bytes_and_cut(self):
        before, self._cable.swallowing = self._cable.swallowed, True
        time.sleep(self._chance.uniform(0.05, 0.4))
        until(lambda: self._cable.swallowed > before, "something to be lost")
        self._cable.mend()

    def _freeze(self, process):
        """One freeze in ten is long enough for a worker's slot to fall vacant."""
        process.send_signal(signal.SIGSTOP)
        try:
            time.sleep(2.5 if self._chance.random() < 0.1 else self._chance.uniform(0.05, 0.5))
        finally:
            process.send_signal(signal.SIGCONT)


KINDS = (
    Victim.kill_a_worker,
    Victim.kill_the_broker,
    Victim.freeze_a_worker,
    Victim.freeze_the_coordinator,
    Victim.freeze_the_broker,
    Victim.cut_one_connection,
    Victim.cut_every_connection,
    Victim.lose_bytes_and_cut,
)


@pytest.mark.slow
def test_kills_freezes_and_cuts_never_change_a_digest(
    own_broker, cable, launch, outsider, tmp_path
):
    done = Counter()
    for number in count(1):
        chance = random.Random(f"{SEED}/{number}")
        scenario = tmp_path / f"line-{number}.yaml"
        scenario.write_text(f"seed: {chance.randrange(10**6)}\n{BUSY_LINE}")
        script = [kind for _ in range(ROUNDS) for kind in chance.sample(KINDS, len(KINDS))]
        victim = Victim(own_broker(), cable, launch, scenario, chance)
        victim.await_progress()
        for disrupt in script[: DISRUPTIONS - done.total()]:
            time.sleep(chance.uniform(0, 0.1))
            if victim.t > LAST_S:
                break
            disrupt(victim)
            victim.await_progress()
            done[disrupt.__name__] += 1
        watcher = outsider(victim.broker.url)
        watcher.publish("command", '{"do": "pace"}')
        watcher.close()
        assert victim.run.summary()["digest"] == digest_of(scenario), f"seed {SEED}, run {number}"
        victim.broker.kill()
        print(f"seed {SEED}: {number} runs, {done.total()} disruptions", flush=True)
        if done.total() == DISRUPTIONS:
            break
    print(json.dumps(done, sort_keys=True))
