import pytest

from flows.errors import Refusal
from flows.home import Home
from flows.settings import Settings, load_settings
from flows.settings.editing import set_setting


def test_a_new_file_keeps_its_comments_and_changes_only_what_was_set(tmp_path):
    home = Home(tmp_path)
    set_setting(home, "language", "id")
    set_setting(home, "pull.enabled", True)
    assert load_settings(home) == Settings(language="id", pull={"enabled": True})
    text = home.settings.read_text(encoding="utf-8")
    assert "# first_year = 2020" in text and "# enabled" not in text


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("[pull] # mine\r\nenabled=false\r\n", 'language = "id"\n[pull] # mine\nenabled = true\n'),
        ("[pull]\nattempts = 2\n[site]", 'language = "id"\n[pull]\nenabled = true\nattempts = 2\n[site]\n'),
        ("language = 'en'\n[site]\n", 'language = "id"\n[site]\n\n[pull]\nenabled = true\n'),
    ],
)
def test_the_users_own_lines_stay(tmp_path, before, after):
    home = Home(tmp_path)
    home.settings.write_bytes(before.encode("utf-8-sig"))
    set_setting(home, "language", "id")
    set_setting(home, "pull.enabled", True)
    assert home.settings.read_bytes().decode() == after


@pytest.mark.parametrize("text", ["pull = { attempts = 2 }", "pull.attempts = 2", "[pul]"])
def test_a_file_that_cannot_be_edited_safely_is_left_alone(tmp_path, text):
    home = Home(tmp_path)
    home.settings.write_text(text, encoding="utf-8")
    with pytest.raises(Refusal, match=r"idxwatch\.toml"):
        set_setting(home, "pull.enabled", True)
    assert home.settings.read_text(encoding="utf-8") == text
