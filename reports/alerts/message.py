"""A message as plain text, which each service then escapes in its own way."""

from typing import NamedTuple

from reports.language import Language
from reports.wording import Words


class Message(NamedTuple):
    title: str
    body: str

    def on_lines(self, most: int) -> "Message":
        """A paragraph a line, and all that remain on the last."""
        lines = [" ".join(paragraph.split("\n")) for paragraph in self.body.split("\n\n")]
        return Message(self.title, "\n".join([*lines[: most - 1], " | ".join(lines[most - 1 :])]).strip())


def trial_message(name: str, language: Language) -> Message:
    words = Words(language)
    return Message(words("digest.test_title"), words("digest.test_body", name=name))
