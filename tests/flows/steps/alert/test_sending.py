"""What Apprise and the services really do, against servers on loopback."""

import pytest
from apprise.plugins.custom_json import NotifyJSON
from apprise.plugins.slack import NotifySlack
from apprise.plugins.telegram import NotifyTelegram
from apprise.utils.parse import parse_urls

from flows.steps.alert.sending import Destination, Progress, destinations
from reports.alerts.text import AlertText
from tests.support import receivers

NEWS = AlertText("title", "\n\n".join(f"firm {number}\nits reason {number}" for number in range(12)))


@pytest.mark.parametrize("status", [301, 302, 303, 308])
def test_a_redirect_is_no_delivery(status):
    with receivers.webhook(moved=status) as hook:
        assert f"has moved (HTTP {status})" in Destination(1, hook.url).send(NEWS)


@pytest.mark.parametrize("between", [" ", ",", ";", " ; ", "\n"])
def test_urls_are_parted_where_apprise_parts_them(monkeypatch, between):
    urls = ["json://127.0.0.1/a;b,c", "mailto://me:pa;ss@127.0.0.1", "46elks://user:word@1/2"]
    monkeypatch.setenv("URLS", between.join(urls))
    assert [each.url for each in destinations("URLS")] == urls == parse_urls(between.join(urls))


@pytest.mark.parametrize(
    ("lines", "title_length"), [(2, 250), (10, 250), (10, 0)], ids=["Windows", "macOS", "GNOME"]
)
def test_a_desktop_notice_loses_no_line(monkeypatch, lines, title_length):
    monkeypatch.setattr(NotifyJSON, "body_max_line_count", lines)
    monkeypatch.setattr(NotifyJSON, "title_maxlen", title_length)
    with receivers.webhook() as hook:
        assert Destination(1, hook.url).send(NEWS) is None
    assert all(f"firm {number} its reason {number}" in hook.bodies[0] for number in range(12))


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (b'{"ok":false,"error":"not_in_channel"}', "the service refused the message (not_in_channel)"),
        (b'{"ok": false, "error": "xoxb-1234-SECRET"}', "the service did not accept the message"),
        (b'{"ok":true,"channel":"C1"}', None),
    ],
)
def test_slack_refuses_with_status_200(monkeypatch, reply, cause):
    with receivers.webhook(reply) as slack:
        monkeypatch.setattr(NotifySlack, "api_url", slack.address + "/{}")
        assert Destination(1, "slack://xoxb-1234-1234-abc124/#alerts").send(NEWS) == cause


def test_each_chat_gets_each_piece_of_a_long_message_once(monkeypatch):
    long, reached = AlertText("title", "".join(f"line {number}\n" for number in range(600))), []
    chats = Destination(1, "tgram://123456789:abcdefg_hijklmnop/100/200")
    with receivers.webhook(b'{"ok":true}') as telegram:
        monkeypatch.setattr(NotifyTelegram, "notify_url", f"{telegram.address}/bot")
        monkeypatch.setattr(NotifyTelegram, "request_rate_per_sec", 0)
        errors = []
        for telegram.dead in ({100}, {100}, set()):
            errors.append(chats.send(long, Progress("salt", reached, reached.append)))
    assert errors == ["the service answered HTTP 503"] * 2 + [None]
    live, revived = (
        [sent["text"] for sent in telegram.received if sent["chat_id"] == chat] for chat in (200, 100)
    )
    assert live == revived
    assert len(live) == len(set(live)) > 1
