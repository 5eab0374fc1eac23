from flows.home import Home
from flows.settings import Settings
from flows.steps.alert import settle_failures
from flows.steps.alert.cut_short import tell_of_end
from tests.support.receivers import webhook
from wording import Message


def test_an_attempt_is_told_once_in_whatever_words_and_however_late(tmp_path, monkeypatch):
    home = Home(tmp_path)
    home.settings.write_text("[unreadable", encoding="utf-8")
    killed, stopped = (Message("serve.crashed", name="a", cause=cause) for cause in ("Killed.", "Stopped."))
    with webhook() as operator:
        monkeypatch.setenv("IDXWATCH_OPERATOR_URLS", operator.url)
        tell_of_end(home, "first", killed, None, is_fault=True)
        tell_of_end(home, "first", stopped, None, is_fault=True)
        settle_failures(home, Settings(), lasting=[])  # as a good run does
        tell_of_end(home, "first", killed, None, is_fault=True)
        assert len(operator.bodies) == 1
        tell_of_end(home, "second", killed, None, is_fault=True)
    assert ["Killed." in body for body in operator.bodies] == [True, True]
