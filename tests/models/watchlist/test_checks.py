"""What is and is not checked of each kind of financial firm, from its filings to the words."""

import pytest

from models.watchlist.judging import judge
from models.watchlist.verdict import Check, Verdict
from reports.sentences import verdict as say
from reports.terminal.check import Checked, check_text
from reports.words import Words
from tests.support.builders import day, filing, store, table, warehouse_of
from tests.support.noted_filings import bank, insurer, noted
from warehouse import frames
from wording import LANGUAGES

END, MARCH, NOW = "2024-12-31", "2025-03-31", day("2025-06-30")
GRADES = {"current": 792, "loss": 8}
THIN = {"format": "table", "total_equity": 400, "total_liabilities": 600, "net_income_parent": 5}
CODES = {
    "COST": "G111", "FULL": "G111", "GONE": "G111", "LEND": "G211", "BROK": "G312", "CLMS": "G412", "SMAL": "G412",
    "LIFE": "G413", "REIN": "G414", "HOLD": "G512", "COAL": "A121",
}  # fmt: skip
EN = Words("en")


def costs(profit):
    return {"GeneralAndAdministrativeExpenses": 110.6, "ProfitFromOperation": profit}


@pytest.fixture(scope="module")
def db():
    capital = [("stated_ratios", "capital_adequacy", None, 0.2)]
    names = {"LIFE": "Asuransi Jiwa Syariah"}
    issuers = [
        (ticker, names.get(ticker, ticker), code, "Financials" if code[0] == "G" else "Energy")
        for ticker, code in CODES.items()
    ]
    with warehouse_of(
        bank(END, "COST", GRADES, lines=costs(-10.6) | {"SavingsThirdParties": 850}),
        filing(MARCH, ticker="COST", industry="bank", **THIN),
        bank(END, "FULL", GRADES, lines=costs(50), audit_opinion="unqualified"),
        noted(END, capital, ticker="FULL", industry="bank", format="pdf-issuer"),
        bank("2023-12-31", "GONE", GRADES, lines=costs(50)),
        filing(MARCH, ticker="GONE", industry="bank", **THIN),
        insurer(END, "CLMS", claims=95),
        insurer(END, "SMAL", total_equity=150, total_liabilities=850),
        insurer(END, "LIFE", claims=95, total_equity=150, total_liabilities=850),
        insurer(END, "REIN"),
        *(filing(MARCH, ticker=ticker, industry="bank", **THIN) for ticker in ("LEND", "BROK", "HOLD")),
        noted(END, ticker="COAL"),
        table("issuers", *issuers),
    ) as db:
        # As in IDX's company profiles: later, with a sector, and with no code.
        store(db, [table("issuers", ("COAL", "COAL", None, "Financials", "2024-12-05"))], call=1)
        yield db


def judged(db, as_of):
    return {each.ticker: each for each in judge(frames.firms(db, as_of), {})}


@pytest.fixture(scope="module")
def verdicts(db):
    return judged(db, NOW)


def checks_of(verdict):
    return {each.name: each for each in verdict.checks}


def test_a_sector_with_a_code_outranks_a_later_one_without(verdicts):
    assert (verdicts["COAL"].sector, verdicts["COAL"].checks) == ("Energy", ())


def test_running_costs_outlive_a_report_without_them_and_keep_their_date(verdicts):
    verdict = verdicts["COST"]
    assert verdict.tier == "watch"
    assert checks_of(verdict)["cost_to_income"] == (
        "cost_to_income",
        "warning",
        pytest.approx(1.106),
        day(END),
        None,
        (),
    )
    (reason,) = say.reasons(verdict.reasons, EN)
    assert "111%" in reason and "31 Dec 2024" in reason


def test_a_figure_of_over_a_year_before_the_latest_statement_clears_nothing(verdicts):
    found = checks_of(verdicts["GONE"])
    assert [found[name].outcome for name in ("npl_ratio", "cost_to_income", "equity_to_assets")] == [
        "old", "old", "passed"
    ]  # fmt: skip
    assert found["return_on_equity"].basis == ("annualised", "parent")


def test_old_bad_loans_are_not_called_unchecked_without_their_day(verdicts):
    assert "bad loans not checked since 31 Dec 2023" in say.qualifier(verdicts["GONE"], EN)


@pytest.mark.parametrize(
    ("loss", "check", "said"),
    [
        (-2, "intwo", "It had made a loss two years running in its report to 31 Dec 2024."),
        (-100, "return_on_equity", "It lost 25% of the equity it had left in its report to 31 Dec 2024."),
    ],
)
def test_one_good_quarter_does_not_undo_last_years_losses(loss, check, said):
    lost = THIN | {"net_income_parent": loss}
    with warehouse_of(
        *(filing(end, ticker="BROK", industry="securities", **lost) for end in ("2023-12-31", END)),
        filing(MARCH, ticker="BROK", industry="securities", **THIN),
    ) as db:
        verdict = judged(db, NOW)["BROK"]
    assert (verdict.tier, say.reasons(verdict.reasons, EN)) == ("watch", [said])
    found = checks_of(verdict)[check]
    assert (found.outcome, found.day, found.basis) == ("warning", day(END), ("parent",))


@pytest.mark.parametrize(
    ("ticker", "measure"),
    [
        ("GONE", "capital_adequacy"),
        ("LIFE", "risk_based_capital"),
        ("SMAL", "risk_based_capital"),
        ("LEND", "bad_financing"),
        ("BROK", "net_working_capital"),
    ],
)
def test_a_firm_is_not_plainly_clear_without_its_regulators_measure(verdicts, ticker, measure):
    verdict = verdicts[ticker]
    assert verdict.tier == "clear" and measure in verdict.unchecked
    assert checks_of(verdict)[measure] == Check(measure, "unchecked")
    assert "capital" not in say.reasons(verdict.reasons, EN)[0]


def test_capital_adequacy_is_checked_where_a_pdf_states_it(verdicts):
    assert "capital_adequacy" not in verdicts["FULL"].unchecked
    assert checks_of(verdicts["FULL"])["capital_adequacy"] == Check(
        "capital_adequacy", "passed", 0.2, day(END)
    )


def test_a_holding_company_on_the_banks_form_gets_no_banks_checks(verdicts):
    assert "npl_ratio" not in checks_of(verdicts["HOLD"]) and "bad_loans" not in verdicts["HOLD"].unchecked


def test_claims_and_costs_are_set_against_premiums_but_not_a_life_insurers(verdicts):
    assert [reason.code for reason in verdicts["CLMS"].reasons] == ["claims_over_premiums"]
    assert checks_of(verdicts["CLMS"])["combined_ratio"].value == pytest.approx(1.25)
    assert "combined_ratio" not in checks_of(verdicts["LIFE"])


def test_the_raised_minimum_of_equity_is_a_warning_from_a_year_before_it_is_due(db, verdicts):
    def against_minimum(listed):
        found = (checks_of(listed[ticker])["least_equity"] for ticker in ("SMAL", "LIFE", "REIN"))
        return [(each.outcome, each.limit) for each in found]

    later = judged(db, day("2026-01-31"))
    assert against_minimum(verdicts) == [("noted", 250e9), ("passed", 100e9), ("noted", 500e9)]
    assert against_minimum(later) == [("warning", 250e9), ("passed", 100e9), ("warning", 500e9)]
    assert later["SMAL"].tier == "watch" and "under the Rp 250" in say.reasons(later["SMAL"].reasons, EN)[0]


def test_the_checks_are_kept_with_the_verdict(verdicts):
    assert all(Verdict.from_row(each.as_row()).checks == each.checks for each in verdicts.values())


@pytest.mark.parametrize("language", LANGUAGES)
def test_check_names_every_one_of_them(verdicts, language):
    t = Words(language)
    for verdict in verdicts.values():
        text = " ".join(check_text(Checked("", verdict, (), True, {}, ()), t).split())
        made, _, not_made = text.partition(t("checks.not_made"))
        for each in verdict.checks:
            assert t(f"checks.names.{each.name}") in (not_made if each.outcome == "unchecked" else made)
