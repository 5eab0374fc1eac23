"""Announcements, the reasons for halts and spells of default, as they were known on each day."""

from contextlib import ExitStack

import pytest

from extractors.announcements.titles import sort_title
from tests.support.builders import day, filing, rows, store, table
from tests.support.warehouses import copy_of
from warehouse import announcements, database
from warehouse.derive import derive

BOND = "Obligasi Berkelanjutan I Contoh Tahap II Tahun 2024"
MISSED = f"Penundaan Pembayaran Bunga Ke-9 {BOND}"
HALTED = "Penghentian Sementara Perdagangan Efek PT Contoh Tbk"
LIFTED = "Pencabutan Penghentian Sementara Perdagangan Efek PT Contoh Tbk"
COOLED = "Penghentian Sementara Perdagangan Saham PT Contoh Tbk dalam rangka Cooling Down"
LINK = "https://www.idx.co.id/notice.pdf"


@pytest.fixture(scope="module")
def with_firm(tmp_path_factory):
    path = tmp_path_factory.mktemp("announcements") / "warehouse.duckdb"
    with database.rewrite(path) as db:
        store(db, [filing("2023-12-31", ticker="ZZAA")])
    return path


@pytest.fixture
def stored(with_firm):
    def warehouse(*items):
        db = opened.enter_context(copy_of(with_firm))
        store(db, items)
        return db

    with ExitStack() as opened:
        yield warehouse


def titles(*given):
    return table("announcements", *(("ZZAA", *each) for each in given))


def notice(published_on, reason, effective_on=None, due_on=None, kind="halt"):
    return table("notices", ("ZZAA", published_on, HALTED, kind, reason, effective_on, due_on))


def kept(*given):
    return table("credit_events", *(("ZZAA", *each) for each in given))


def trading(**days):
    """By the day of June 2024, as d3: whether the share traded."""
    prices = [
        ("ZZAA", f"2024-06-{int(name[1:]):02}", 100, 1e9, None, "", "idx", None, 100, *[100 * traded] * 4)
        for name, traded in days.items()
    ]
    return table("prices", *prices)


def on(db, when, *columns):
    [row] = rows(db, f"SELECT {', '.join(columns)} FROM market_as_of(?)", day(when))
    return tuple(str(each) if each else None for each in row.values())


def events(db, when="2025-01-01"):
    query = "FROM events_as_of(?) WHERE topic != 'report' ORDER BY known_on, kind"
    return [(row["kind"], str(row["known_on"])[5:]) for row in rows(db, query, day(when))]


def test_an_announcement_in_two_files_is_one_row_with_its_link(stored):
    db = stored(titles(("2024-06-03T10:00", MISSED)), titles(("2024-06-03T10:00", MISSED, LINK)))
    assert rows(db, "SELECT kind, worrying, link FROM announcements") == [
        {"kind": "missed_payment", "worrying": True, "link": LINK}
    ]


def test_a_link_that_is_no_web_address_is_dropped(stored):
    db = stored(titles(("2024-06-03T10:00", MISSED, "javascript:alert(1)")))
    assert rows(db, "SELECT link FROM announcements") == [{"link": None}]


def test_a_firms_worrying_announcements_are_those_of_its_last_year(stored):
    days = ("2023-05-01", "2024-06-03", "2024-07-01")
    db = stored(titles(*((each, MISSED) for each in days), ("2024-06-04", "Laporan Bulanan")))
    found = announcements.worrying(db, "ZZAA", day("2024-06-30"))
    assert [str(each["published_at"].date()) for each in found] == ["2024-06-03"]


def test_three_words_of_one_missed_coupon_are_one_default(stored):
    db = stored(
        titles(("2024-06-03T17:20", MISSED, LINK), ("2024-06-04T08:41", HALTED)),
        notice("2024-06-04", "missed_payment", "2024-06-04", "2024-06-03"),
    )
    assert events(db) == [("default", "06-03"), ("halt", "06-04")]
    asked = "in_default_since", "halted_since", "halt_reason"
    assert on(db, "2024-06-02", *asked) == (None, None, None)
    assert on(db, "2024-06-03", *asked) == ("2024-06-03", None, None)
    assert on(db, "2024-06-04", *asked) == ("2024-06-03", "2024-06-04", "missed_payment")
    assert len(rows(db, "FROM announcements")) == 2


def test_a_notice_alone_shows_the_default_from_its_own_day_and_not_from_the_due_day(stored):
    db = stored(notice("2024-06-04", "missed_payment", "2024-06-04", "2024-05-31"))
    assert on(db, "2024-06-03", "in_default_since") == (None,)
    assert on(db, "2024-06-04", "in_default_since") == ("2024-05-31",)
    assert rows(db, "SELECT kind, worrying FROM announcements") == [{"kind": "halt", "worrying": True}]


def test_the_next_coupon_that_is_missed_is_told_but_starts_no_new_default(stored):
    db = stored(titles(("2024-06-03", MISSED), ("2024-09-03", MISSED.replace("-9", "-10"))))
    assert events(db) == [("default", "06-03"), ("missed_payment", "09-03")]


def test_a_default_leaves_what_the_forecast_learns_alone(stored):
    db = stored(titles(("2024-06-03", MISSED)))
    assert rows(db, "SELECT in_distress FROM firms_as_of('2024-06-30')") == [{"in_distress": False}]


PAYMENT = ("2024-06-03", "missed_payment", None, None, "Obligasi I")
RATED_SD = ("2024-06-05", "rating", "idSD", "PEFINDO")


@pytest.mark.parametrize(
    ("given", "cured_on"),
    [
        ([PAYMENT, ("2024-07-01", "cured")], "2024-07-01"),
        ([PAYMENT, ("2024-07-01", "cured", None, None, "obligasi I")], "2024-07-01"),
        ([PAYMENT, ("2024-07-01", "cured", None, None, "Obligasi II")], None),
        ([(*PAYMENT[:4], BOND), ("2024-07-01", "cured", None, None, "Obligasi I Tahap II")], "2024-07-01"),
        ([(*PAYMENT[:4], BOND), ("2024-07-01", "cured", None, None, "Obligasi II")], None),
        ([PAYMENT, ("2024-06-01", "cured")], None),
        ([PAYMENT, ("2024-06-04", "rating", "idCCC", "PEFINDO")], None),
        ([PAYMENT, RATED_SD, ("2024-07-01", "rating", "idCCC", "Pefindo")], "2024-07-01"),
        ([RATED_SD, ("2024-07-01", "rating", "idCCC")], "2024-07-01"),
        ([RATED_SD, ("2024-07-01", "rating", "idD", "PEFINDO")], None),
        ([RATED_SD, ("2024-07-01", "rating", "B(idn)", "Fitch")], None),
        ([RATED_SD, ("2024-07-01", "rating", "idCCC", "PEFINDO", "Obligasi II")], None),
        ([RATED_SD, ("2024-07-01", "rating", "NR", "PEFINDO")], None),
    ],
)
def test_what_cures_a_default(stored, given, cured_on):
    db = stored(kept(*given))
    [spell] = rows(db, "FROM defaults")
    assert spell["cured_on"] == (cured_on and day(cured_on))
    assert on(db, "2024-06-30", "in_default_since") == (str(spell["first_seen"]),)
    assert (on(db, "2024-07-01", "in_default_since") == (None,)) == bool(cured_on)


def test_a_rating_that_is_only_kept_does_not_cure_the_next_default(stored):
    later = [("2024-07-01", "rating", "idCCC"), ("2024-08-01", "missed_payment")]
    db = stored(kept(RATED_SD, *later, ("2024-09-02", "rating", "idCCC")))
    assert events(db) == [("default", "06-05"), ("default_cured", "07-01"), ("default", "08-01")]


def test_a_coupon_paid_on_time_cures_nothing_and_the_arrears_do(stored):
    on_time, arrears = f"Pembayaran Bunga Ke-10 {BOND}", f"Pembayaran Bunga yang Tertunda {BOND}"
    db = stored(titles(("2024-06-03", MISSED), ("2024-06-10", on_time), ("2024-06-20", arrears)))
    assert events(db) == [("default", "06-03"), ("default_cured", "06-20")]


@pytest.mark.parametrize("paid", [BOND, "Obligasi"])
def test_arrears_paid_on_one_of_two_bonds_leave_the_default(stored, paid):
    both = f"{MISSED} dan Sukuk Ijarah I Contoh Tahun 2022"
    db = stored(titles(("2024-06-03", both), ("2024-06-20", f"Pembayaran Bunga yang Tertunda {paid}")))
    assert [row["kind"] for row in rows(db, "FROM announcements ORDER BY published_at")][1] == "arrears_paid"
    assert events(db) == [("default", "06-03")]


@pytest.mark.parametrize(("reason", "cured_on"), [("missed_payment", "2024-06-21"), ("late_reports", None)])
def test_the_end_of_a_halt_cures_only_the_default_that_it_was_for(stored, reason, cured_on):
    db = stored(titles(("2024-06-03", MISSED), ("2024-06-20T17:00", LIFTED)), notice("2024-06-04", reason))
    assert rows(db, "SELECT cured_on FROM defaults") == [{"cured_on": cured_on and day(cured_on)}]


def test_a_meeting_and_a_cut_in_rating_are_no_default(stored):
    meeting = "Rencana Rapat Umum Pemegang Obligasi atas Penundaan Pembayaran Pokok"
    ratings = kept(("2024-05-01", "rating", "idA"), ("2024-06-05", "rating", "idCCC"))
    db = stored(titles(("2024-06-03T09:00", meeting), ("2024-06-03T11:00", meeting)), ratings)
    assert events(db) == [("bondholders_meeting", "06-03"), ("rating_cut", "06-05")]
    assert on(db, "2024-06-30", "in_default_since", "announced_kinds") == (None, None)


def test_a_cooling_off_is_no_halt_by_word_alone(stored):
    db = stored(titles(("2024-06-03T17:02", COOLED)))
    assert events(db) == [("cooling_off", "06-03")]
    assert on(db, "2024-06-04", "halted_since") == (None,)


def test_a_halt_whose_notice_speaks_of_the_price_is_a_cooling_off(stored):
    db = stored(
        titles(("2024-06-03T17:02", HALTED)),
        notice("2024-06-03", "price", "2024-06-04"),
        trading(d3=True, d4=False, d5=True),
    )
    assert events(db) == [("cooling_off", "06-03"), ("halt_ended", "06-05")]
    assert rows(db, "SELECT severity FROM events WHERE kind = 'halt_ended'") == [{"severity": "minor"}]
    assert rows(db, "SELECT kind, worrying FROM announcements") == [
        {"kind": "cooling_off", "worrying": False}
    ]
    assert on(db, "2024-06-04", "halt_reason") == ("price",)


def test_a_pause_for_the_price_is_a_halt_once_it_has_lasted_a_week(stored):
    db = stored(titles(("2024-06-03T17:02", COOLED)), trading(d3=True, d4=False, d11=False))
    assert events(db, "2024-06-10") == [("cooling_off", "06-03")]
    assert events(db, "2024-06-11") == [("cooling_off", "06-03"), ("halt", "06-11")]


def test_a_cooling_off_does_not_explain_the_next_halt(stored):
    days = trading(d3=True, d4=False, d5=True, d6=False)
    db = stored(titles(("2024-06-03T17:02", COOLED)), days)
    assert on(db, "2024-06-06", "halted_since", "halt_reason") == ("2024-06-06", None)


def test_a_later_notice_gives_the_reason_from_its_day_and_starts_no_second_halt(stored):
    db = stored(trading(d3=True, d4=False), notice("2024-06-20", "late_reports"))
    assert on(db, "2024-06-19", "halted_since", "halt_reason") == ("2024-06-04", None)
    assert on(db, "2024-06-20", "halted_since", "halt_reason") == ("2024-06-04", "late_reports")
    assert [row["reason"] for row in rows(db, "FROM halts")] == ["late_reports"]


def test_trading_outweighs_an_announced_halt(stored):
    db = stored(titles(("2024-06-04T08:00", HALTED)), trading(d3=True, d4=True))
    assert not rows(db, "FROM halts")


def test_a_bare_close_ends_no_halt_and_cures_no_default(stored):
    closes = table("prices", *(("ZZAA", f"2024-06-{d:02}", x) for d, x in ((3, 100), (5, 100), (20, 110))))
    db = stored(notice("2024-06-04", "missed_payment"), closes)
    assert events(db) == [("default", "06-04"), ("halt", "06-04")]


def test_an_alarming_announcement_stands_for_90_days_or_until_the_case_ends(stored):
    petition = ("2024-06-03", "Permohonan PKPU terhadap Perseroan")
    db = stored(titles(petition))
    standing = [on(db, when, "announced_kinds") for when in ("2024-06-02", "2024-09-01", "2024-09-02")]
    assert standing == [(None,), ("petition",), (None,)]
    db = stored(titles(petition, ("2024-06-20", "Pencabutan Permohonan PKPU terhadap Perseroan")))
    assert [on(db, x, "announced_kinds") for x in ("2024-06-19", "2024-06-20")] == [("petition",), (None,)]


def test_a_rating_that_is_corrected_in_a_later_table_is_replaced(stored):
    db = stored()
    for call, rating in enumerate(["idD", "idB"]):
        store(db, [kept(("2024-06-05", "rating", rating))], call=call)
    assert rows(db, "SELECT rating FROM credit_events") == [{"rating": "idB"}]
    assert not rows(db, "FROM defaults")


def test_a_list_of_halts_is_no_check_of_announcements(stored):
    db = stored(titles(("2024-06-03", "Laporan Bulanan")), titles(("2024-06-20", HALTED)))
    assert on(db, "2024-06-30", "announcements_checked_on") == ("2024-06-03",)


def test_paying_one_late_coupon_leaves_the_next_and_the_principal_unpaid(stored):
    def paid(what):
        return f"Pembayaran {what} yang Tertunda {BOND}"

    missed = [
        ("2024-03-03", MISSED.replace("-9", "-8")),
        ("2024-06-03T17:00", MISSED.replace("-9", "-9 dan Pokok")),
    ]
    payments = [
        ("2024-06-03T09:00", paid("Bunga Ke-8")),
        ("2024-06-10", paid("Bunga Ke-9")),
        ("2024-06-20", paid("Pokok")),
    ]
    db = stored(titles(*missed, *payments))
    assert events(db) == [("default", "03-03"), ("missed_payment", "06-03"), ("default_cured", "06-20")]


def test_a_title_that_raises_the_rating_cures_a_title_that_put_it_in_default(stored):
    cut, raised = (
        "Penurunan Peringkat Perseroan menjadi idSD",
        "PEFINDO Menaikkan Peringkat dari idSD menjadi idB",
    )
    db = stored(titles(("2024-06-03", cut), ("2024-07-01", raised)))
    assert events(db) == [("default", "06-03"), ("default_cured", "07-01")]


def test_a_cooling_off_changes_nothing_that_a_model_reads(stored):
    months = table(
        "prices",
        *((row[0], f"2024-0{m}-28", *row[2:]) for m in (3, 4, 5) for row in trading(d3=True).rows),
    )
    traded, cooled = (
        stored(months, titles(("2024-06-03T17:02", COOLED)), trading(d3=True, d4=is_traded))
        for is_traded in (True, False)
    )
    asked = (
        "halted_since",
        "has_no_bid",
        "untraded_share_12m",
        "halts_24m",
        "halted_days_12m",
        "days_since_halt",
    )
    assert on(cooled, "2024-06-04", *asked) == on(traded, "2024-06-04", *asked)
    assert on(cooled, "2024-06-10", "cooling_since", "halted_since") == ("2024-06-04", None)
    assert on(cooled, "2024-06-11", "cooling_since", "halted_since") == (None, "2024-06-04")


def test_a_row_that_does_nothing_is_named(stored):
    slips = kept(PAYMENT, ("2024-07-01", "cured", None, None, "Sukuk I"))
    db = stored(slips, table("credit_events", ("ZZAX", "2024-06-03", "missed_payment")))
    cure, firm = announcements.idle_rows(db)
    assert "its default is on Obligasi I" in cure and "ZZAX" in firm
    assert not announcements.idle_rows(stored(kept(PAYMENT, ("2024-07-01", "cured"))))


@pytest.mark.parametrize(
    ("change", "sorted_again"),
    [
        (
            "INSERT INTO store.announcements SELECT * REPLACE (title || '!' AS title) FROM store.announcements",
            2,
        ),
        ("DELETE FROM store.announcements WHERE title LIKE 'Penundaan%'", 0),
        ("UPDATE derived.titles SET kind = 'other' WHERE title LIKE 'Penundaan%'", 2),
    ],
    ids=["new titles", "one withdrawn", "the table altered"],
)
def test_only_new_titles_are_sorted_and_all_are_as_if_sorted_afresh(
    stored, monkeypatch, change, sorted_again
):
    db, asked = stored(titles(("2024-05-02 09:00", MISSED), ("2024-05-03 09:00", HALTED))), []
    monkeypatch.setattr("warehouse.checks.titles.sort_title", lambda x: asked.append(x) or sort_title(x))
    db.execute(change)
    derive(db)
    afresh = {(row["title"], *sort_title(row["title"])) for row in rows(db, "FROM store.announcements")}
    assert sorted(db.execute("FROM derived.titles").fetchall()) == sorted(afresh)
    assert len(asked) == sorted_again
