"""Takes a message to each destination that lacks it, and keeps its receipt up to date."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path

from flows.home import Home
from flows.steps.alert import courier, outbox, tally
from flows.steps.alert.labelling import Label
from flows.steps.alert.outbox import Alert, Receipt
from flows.steps.alert.sending import Destination, Progress, destinations, fingerprint
from wording import Message, joined

Failing = dict[Destination, Message]

# What a webhook may answer when an Idempotency-Key returns with other text.
KEY_REUSED = [Message("delivery.causes.http_status", code=code) for code in ("400", "409", "422")]


def send_in_order(home: Home, alerts: list[Alert], variable: str) -> dict[str, Receipt]:
    receipts = {}
    failing: Failing = {}
    for alert in alerts:
        if not outbox.read_receipt(home, alert.alert_id).delivered_at:
            errand = partial(_send_alone, home.root.absolute(), alert, variable, failing, outbox.utc_now())
            failing = courier.carry_out(errand) if destinations(variable) else errand()
            tally.note(alert, outbox.read_receipt(home, alert.alert_id))
        receipts[alert.alert_id] = outbox.read_receipt(home, alert.alert_id)
    return receipts


def _send_alone(root: Path, alert: Alert, variable: str, failing: Failing, now: datetime) -> Failing:
    """The receipt is read under the lock, since a killed run's courier may have been writing it."""
    home = Home(root)
    with outbox.sole_sender(home):
        receipt = outbox.read_receipt(home, alert.alert_id)
        save = partial(outbox.write_receipt, home, alert.alert_id, receipt)
        send(alert, receipt, variable, failing, save, now)
    return failing


def send(
    alert: Alert,
    receipt: Receipt,
    variable: str,
    failing: Failing,
    save: Callable[[], None],
    now: datetime | None = None,
) -> None:
    """A destination in `failing` is passed over, so that newer news never overtakes older."""
    if receipt.delivered_at:
        return
    wanted = destinations(variable)
    errors = [] if wanted else [Message("delivery.variable_unset", variable=variable)]
    for destination in wanted:
        mark = fingerprint(destination.url, alert.alert_id)
        if mark in receipt.accepted:
            continue
        error = failing.get(destination)
        if error is None:
            with courier.stops_put_off():
                error, progress = _attempt(alert, receipt, destination, mark, save)
            if error is None:
                continue
            if not progress.is_under_way:  # else one dead address would keep later news from the live ones
                failing[destination] = error
        errors.append(Message("delivery.failed_at", destination=destination, variable=variable, cause=error))
    receipt.error = joined(errors) or None
    receipt.delivered_at = None if errors else now or outbox.utc_now()
    save()


def _attempt(
    alert: Alert, receipt: Receipt, destination: Destination, mark: str, save: Callable[[], None]
) -> tuple[Message | None, Progress]:
    """The receipt is in doubt from before the send until the service has answered."""
    label = Label(receipt.message_id(alert.alert_id), alert.news)

    def note_reached(address: str) -> None:
        receipt.reached.append(address)
        with suppress(OSError):  # the save that follows the send raises it
            save()

    def post(may_repeat: bool) -> Message | None:
        text = alert.message.with_reference(label.message_id, alert.language or receipt.language, may_repeat)
        return destination.send(text, progress, label)

    progress = Progress(alert.alert_id, receipt.reached, note_reached)
    if not (was_in_doubt := mark in receipt.in_doubt):
        receipt.in_doubt.append(mark)
    receipt.attempts += 1
    save()  # on a full disk this fails before anything is sent that could not be recorded
    error = post(may_repeat=was_in_doubt)
    if was_in_doubt and error in KEY_REUSED:
        error = post(may_repeat=False)
    if error is None or not (was_in_doubt or progress.is_in_doubt):
        receipt.in_doubt.remove(mark)
    if error is None:
        receipt.accepted[mark] = destination.scheme
        save()
    return error, progress
