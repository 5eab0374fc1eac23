import pickle
from datetime import date
from pathlib import PurePosixPath

import numpy as np
import pytest

from wording import Message, joined, message_of, restored, shown, stored

FILE = "laporan 31.12 to 1,000.5 {x}.csv"


def counted():
    what = Message("about", subject=PurePosixPath(FILE), message=Message("system.ENOSPC"))
    return Message("progress", what=what, done=np.int64(1200), total=34_000)


def test_figures_and_inner_messages_take_the_language_and_a_users_text_is_untouched():
    assert counted() == shown(counted(), "en") == f"{FILE}: No space left on device: 1,200 of 34,000"
    assert shown(counted(), "id") == f"{FILE}: Ruang penyimpanan habis: 1.200 dari 34.000"
    assert shown("No space left on device", "id") == "No space left on device"


@pytest.mark.parametrize("carry", [lambda x: restored(stored(x)), lambda x: pickle.loads(pickle.dumps(x))])
def test_a_message_keeps_its_key_in_storage_and_between_processes(carry):
    message = joined([counted(), date(2024, 12, 31)])
    assert shown(carry(message), "id") == f"{shown(counted(), 'id')}; 2024-12-31"


def test_stored_text_that_is_no_known_message_comes_back_as_its_english():
    assert restored("total assets are missing") == "total assets are missing"
    assert restored(stored(counted()).replace('"progress"', '"dropped"')) == counted()
    lookalike = stored(counted())
    assert restored(stored(lookalike)) == lookalike


def test_plurals_follow_the_language():
    written = [shown(Message("portfolio.lots", count=n), each) for each in ("en", "id") for n in (1, 1500)]
    assert written == ["1 lot", "1,500 lots", "1 lot", "1.500 lot"]


def test_an_error_gives_its_message(tmp_path):
    assert shown(message_of(ValueError(counted())), "id") == shown(counted(), "id")
    with pytest.raises(FileNotFoundError) as raised:
        (tmp_path / "a").read_bytes()
    assert shown(message_of(raised.value), "id") == f"{tmp_path / 'a'}: Berkas atau folder tidak ada"
