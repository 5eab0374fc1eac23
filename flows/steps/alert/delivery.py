"""Takes queued messages to each destination that lacks them, and reports failures to the operator."""

import hashlib
import os
import re
import time
from collections.abc import Iterable
from contextlib import suppress
from datetime import timedelta

from flows.errors import Refusal
from flows.home import Home
from flows.settings import Settings
from flows.settings.alerts import OPERATOR
from flows.steps.alert import notices, outbox, recipients, tally
from flows.steps.alert.dispatch import send, send_in_order
from flows.steps.alert.outbox import Alert, Receipt
from flows.steps.alert.sending import destinations
from reports.alerts.text import AlertText
from warehouse import database
from warehouse.alerts import forget, record
from wording import Message, joined

# A failure that lasts is told again after this long, so that no quarter is missed in silence.
REMINDER_AFTER = timedelta(days=7)
LONGEST_FAILURE = 2000
OF_DELIVERY = f"{outbox.FAILURE_PREFIX}delivery-"


def deliver(home: Home, settings: Settings) -> None:
    """Sends what is pending, and then brings the `alerts` view up to date. A refusal waits for next time."""
    with database.lock(home.warehouse):
        settle_failures(home, settings, lasting=[send_waiting(home, settings)])


def send_waiting(home: Home, settings: Settings, is_retry: bool = False) -> Message | None:
    """Gives what kept any message back. A retry that sends nothing is not worth a new copy of the warehouse."""
    with database.read(home.warehouse) as db:
        digests = outbox.with_status(db, "pending")
    receipts, shown = _send_or_show(home, settings, digests)
    if digests and (not is_retry or any(each.delivered_at for each in receipts.values())):
        _record(home, digests, receipts, shown)
    waiting = notices.waiting(home)
    receipts |= send_notices(home, settings, waiting)
    errors = {
        alert.recipient: receipts[alert.alert_id].error
        for alert in reversed([*digests, *waiting])
        if alert.alert_id in receipts and receipts[alert.alert_id].error
    }
    if not errors:
        return None
    lines = [
        Message("delivery.undelivered", recipient=outbox.name_of(to), cause=errors[to])
        for to in sorted(errors)
    ]
    trouble = joined([*lines, Message("delivery.tried_again")], "lines")
    home.voice.say(trouble)
    tell_operator(home, settings, trouble)
    return trouble


def send_notices(home: Home, settings: Settings, waiting: list[Alert]) -> dict[str, Receipt]:
    """These need no warehouse. One for a subscriber who has left is dropped."""
    receipts, shown = _send_or_show(home, settings, waiting)
    for notice in waiting:
        if notice in shown:
            notices.mark_shown(home, notice)
        elif notice.alert_id not in receipts:
            outbox.receipt_path(home, notice.alert_id).unlink()
    notices.forget_old(home)
    return receipts


def _send_or_show(
    home: Home, settings: Settings, alerts: list[Alert]
) -> tuple[dict[str, Receipt], list[Alert]]:
    receipts: dict[str, Receipt] = {}
    shown: list[Alert] = []
    for recipient, variable in recipients.variables(home, settings).items():
        theirs = [alert for alert in alerts if alert.recipient == recipient]
        if recipients.is_on_screen(home, settings, recipient):
            shown += theirs
        else:
            receipts |= send_in_order(home, theirs, variable)
    for alert in shown:
        print(f"\n{home.voice.text(alert.as_mail())}", flush=True)
        tally.note(alert, None)
    return receipts, shown


def tell_operator(home: Home, settings: Settings, message: str) -> None:
    """Sends at once, with or without a warehouse or a disk, and never raises."""
    variable, alert_id = recipients.variable_for_failures(home, settings), _failure_id(message)
    if not destinations(variable):
        return
    t, now = home.voice, outbox.utc_now()
    failure = t.text(message)[:LONGEST_FAILURE]
    body = t("delivery.failure_body", failure=failure, folder=home.root, time=f"{now:%Y-%m-%d %H:%M}")
    notice = Alert(alert_id, OPERATOR, AlertText(t("delivery.failure_title"), body))
    receipt = Receipt(message=notice.message, language=t.language)
    with suppress(OSError, Refusal):
        earlier = outbox.read_receipt(home, alert_id)
        if earlier.message and now - earlier.begun_at < REMINDER_AFTER:
            notice, receipt = notice._replace(message=earlier.message), earlier
    try:
        if not receipt.delivered_at:
            outbox.write_receipt(home, alert_id, receipt)
            receipt = send_in_order(home, [notice], variable)[alert_id]
    except (OSError, Refusal):
        _send_unrecorded(home, notice, receipt, variable)
    if receipt.error:
        t.say(Message("delivery.operator_untold", cause=receipt.error))


def _send_unrecorded(home: Home, notice: Alert, receipt: Receipt, variable: str) -> None:
    """A full disk will often still take an empty file, whose time keeps this to one a day. Else it is repeated."""
    mark, now = home.outbox / ".unrecorded", time.time()
    with suppress(OSError):
        if 0 <= now - mark.stat().st_mtime < timedelta(days=1).total_seconds():
            return
    send(notice, receipt, variable, {}, save=lambda: None)
    tally.note(notice, receipt)
    if receipt.delivered_at:
        with suppress(OSError):
            mark.touch()
            os.utime(mark, (now, now))


def _failure_id(message: str) -> str:
    """Process numbers and times differ between two accounts of the same failure."""
    without_numbers = ascii(re.sub(r"\d+", "", message))
    prefix = OF_DELIVERY if message.endswith(Message("delivery.tried_again")) else outbox.FAILURE_PREFIX
    return prefix + hashlib.sha256(without_numbers.encode()).hexdigest()[:16]


def settle_failures(home: Home, settings: Settings, lasting: Iterable[str | None]) -> None:
    """Once a failure is over and has been told it is forgotten, so that its return is news."""
    kept, over = {_failure_id(each) for each in lasting if each}, []
    for alert, _ in outbox.kept_in_receipts(home, outbox.FAILURE_PREFIX):
        if alert.alert_id in kept:
            continue
        if alert.alert_id.startswith(OF_DELIVERY):  # it would call undelivered what has just arrived
            outbox.receipt_path(home, alert.alert_id).unlink()
        else:
            over.append(alert)
    variable = recipients.variable_for_failures(home, settings)
    for alert_id, receipt in send_in_order(home, over, variable).items():
        if receipt.delivered_at:
            outbox.receipt_path(home, alert_id).unlink()


def _record(home: Home, alerts: list[Alert], receipts: dict[str, Receipt], shown: list[Alert]) -> None:
    with database.rewrite(home.warehouse) as db:
        for alert in alerts:
            alert_id = alert.alert_id
            receipt = receipts.get(alert_id) or outbox.read_receipt(home, alert_id)
            status = "delivered" if receipt.delivered_at else "shown" if alert in shown else "pending"
            if status == "pending" and alert_id not in receipts:
                status = "cancelled"
                forget(db, alert.recipient)  # they are owed this news if they come back
            schemes = list(receipt.accepted.values())
            outcome = receipt.model_dump(include={"attempts", "delivered_at", "error"})
            record(db, alert_id, status=status, delivered_to=schemes, **outcome)
    if delivered := sum(receipt.delivered_at is not None for receipt in receipts.values()):
        home.voice.say(Message("delivery.delivered", count=delivered))
