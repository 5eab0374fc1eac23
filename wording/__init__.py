"""All that idxwatch says, in English and Indonesian. The texts are in `phrases/`."""

from wording.formats import LANGUAGES, Language
from wording.message import Message, joined, message_of, restored, shown, stored

__all__ = ["LANGUAGES", "Language", "Message", "joined", "message_of", "restored", "shown", "stored"]
