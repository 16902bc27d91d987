"""The Check step, with the simulated board."""

from support.studio import until


def answer(tab, topic, words):
    until(lambda: (tab.state.get("check") or {}).get("question", {}).get("topic") == topic)
    tab.ask("answer", words=words)


def test_stop_ends_a_sweep_where_it_is(arm, studio, model):
    model.save(arm / "model.json")
    (arm / "control.toml").write_text("slowest = 20\nfastest = 20\n")
    tab = studio("sim")
    assert tab.outcome("connect")["kind"] == "good"
    tab.start("check")
    answer(tab, "rest", "no")
    answer(tab, "sweep", "yes")
    sampled = until(lambda: tab.state["check"].get("doing") and tab.session.electrodes.sampled)
    until(lambda: tab.session.electrodes.sampled > sampled + 4500)  # it listens before it moves
    tab.ask("stop")
    ended = tab.outcome("check")
    assert ended["kind"] == "info" and "output 1" not in [x["name"] for x in ended["lines"]]
    rig = tab.session.rig
    stopped = until(lambda: rig.reading and rig.reading.time > 1 and rig.reading)
    until(lambda: rig.reading.time > stopped.time + 1)
    assert 1500 < rig.reading.pulse == stopped.pulse < 1900
