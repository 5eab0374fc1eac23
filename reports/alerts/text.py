"""A message as plain text, which each service then escapes in its own way."""

from typing import NamedTuple

from reports.words import Words
from wording import Language


class AlertText(NamedTuple):
    title: str
    body: str

    def on_lines(self, most: int) -> "AlertText":
        """A paragraph a line, and all that remain on the last."""
        lines = [" ".join(paragraph.split("\n")) for paragraph in self.body.split("\n\n")]
        return AlertText(self.title, "\n".join([*lines[: most - 1], " | ".join(lines[most - 1 :])]).strip())


def trial_message(name: str, language: Language) -> AlertText:
    words = Words(language)
    return AlertText(words("digest.test_title"), words("digest.test_body", name=name))
